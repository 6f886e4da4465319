//! What is derived from another library's session id: its notes' handles, and two tokens.

use alloc::vec::Vec;
use core::fmt;

use crate::formats::digest::{Digest, digest};
use crate::formats::names::{Handle, Owner, Realm, Shard};
use crate::formats::token::{Entropy, Token, Transport};

/// Bytes that sign their holder in to the old library. `Debug` redacts them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct OldSecret(pub(crate) Vec<u8>);

impl OldSecret {
    /// Of the note that says whose the id is, in `realm` or else in the whole store. It depends on
    /// nothing that the old record holds.
    pub(crate) fn claim(&self, realm: Option<Realm>) -> Handle {
        let id @ [high, low, ..] = self.name("hallpass/adoption-claim", realm);
        Handle::new(Shard::from_leading_bits([high, low]), id)
    }

    /// Of the note that changes in the commit which creates the session, and so shares its shard.
    pub(crate) fn latch(&self, realm: Option<Realm>, owner: Owner) -> Handle {
        Handle::new(self.shard(realm, owner), self.name("hallpass/adoption-latch", realm))
    }

    /// The token that stands for the old cookie, and the one that the browser is sent.
    pub(crate) fn tokens(&self, realm: Option<Realm>, owner: Owner, salt: Digest) -> [Token; 2] {
        let shard = self.shard(realm, owner);
        let stand_in = Token::issue(Transport::Cookie, shard, realm, &self.stretch(0, salt));
        let successor = stand_in.renewed(1, &self.stretch(1, salt));
        [stand_in, successor]
    }

    fn shard(&self, realm: Option<Realm>, owner: Owner) -> Shard {
        if owner == Owner::NOBODY { self.claim(realm).shard() } else { owner.shard() }
    }

    fn name(&self, label: &str, realm: Option<Realm>) -> Digest {
        digest(label, &[&[realm.is_some().into()], Realm::suffix(realm.as_ref()), &self.0])
    }

    fn stretch(&self, generation: u8, salt: Digest) -> Entropy {
        Entropy::derived(|n| digest("hallpass/adoption-token", &[&[generation, n], &salt, &self.0]))
    }
}

impl fmt::Debug for OldSecret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("OldSecret(redacted)")
    }
}
