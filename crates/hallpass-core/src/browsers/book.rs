//! The note of one user's known browsers.

use alloc::vec::Vec;
use core::net::{IpAddr, Ipv6Addr};

use crate::browsers::cookie::{KNOWN_FOR, verifier};
use crate::error::Error;
use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::formats::digest::{Digest, same};
use crate::formats::names::{Handle, Owner};
use crate::formats::note::Note;
use crate::formats::wire::{Reader, Writer};
use crate::ops::fence::subject::{everyone, fence_of, standing};
use crate::ops::operation::{Context, Outcome, load_many};
use crate::ops::user_note::UserNote;
use crate::store::commit::Commit;
use crate::store::memo::Tenure;
use crate::store::record::Record;

const MAX_BROWSERS: usize = 32;

/// A user's browsers, as they have just been read.
pub(super) struct Book {
    note: UserNote,
    pub(super) stored: Option<Record>,
    pub(super) browsers: Vec<Known>,
    /// The time of the latest revocation of everyone.
    pub(super) revoked: Timestamp,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Known {
    pub(super) id: Digest,
    /// Several only after a double click, each of whose responses has a secret.
    pub(super) verifiers: Vec<Digest>,
    /// When the first of those was made, and the session that it was made for.
    pub(super) issued: Timestamp,
    pub(super) session: Digest,
    pub(super) first_seen: Timestamp,
    pub(super) last_seen: Timestamp,
    pub(super) trusted_until: Timestamp,
    /// A later revocation of everyone has ended the trust.
    pub(super) trusted_past: Timestamp,
    pub(super) agent: Option<Vec<u8>>,
    pub(super) address: Option<IpAddr>,
}

impl Book {
    /// Asks for `user`'s note, everyone's fence and then the `session`, if there is one.
    pub(super) fn load<T>(cx: &Context<'_>, user: Owner, session: Option<Handle>) -> Outcome<T> {
        let note = UserNote { kind: Note::BROWSERS, user };
        load_many([note.handle(cx), fence_of(cx, everyone(cx))].into_iter().chain(session), false)
    }

    /// From the reply to that, with the session's record. A note that cannot be read knows no browser.
    pub(super) fn of(
        cx: &Context<'_>,
        user: Owner,
        records: Vec<Option<Record>>,
    ) -> (Self, Option<Record>) {
        let (note, mut records) = (UserNote { kind: Note::BROWSERS, user }, records.into_iter());
        let [stored, fence, session] = [(); 3].map(|()| records.next().flatten());
        let fence = fence.and_then(|it| standing(&it, cx.now)).unwrap_or_default();
        let revoked = fence.time_for([0; 16]);
        let sound = stored.as_ref().filter(|it| !(cx.journal)(&Tenure::of_note(it)));
        let contents = sound.and_then(|it| note.contents(it, cx.now));
        let mut browsers: Vec<Known> =
            contents.and_then(|it| Reader(it).list(Known::read)).unwrap_or_default();
        browsers.retain(|it| cx.now < it.last_seen + KNOWN_FOR);
        for browser in &mut browsers {
            if cx.now >= browser.trusted_until || revoked > browser.trusted_past {
                browser.distrust();
            }
        }
        (Self { note, stored, browsers, revoked }, session)
    }

    pub(super) fn handle_of(&self, browser: &Known) -> Handle {
        Handle::new(self.note.user.shard(), browser.id)
    }

    /// The request's browser, and the secret that shows it.
    pub(super) fn find(&self, cx: &Context<'_>) -> Option<(&Known, Digest)> {
        cx.exchange.secrets().0.iter().find_map(|secret| {
            let shown = verifier(self.note.user, secret);
            let has_it = |it: &&Known| it.verifiers.iter().any(|own| same(own, &shown));
            Some((self.browsers.iter().find(has_it)?, *secret))
        })
    }

    /// Puts `browser` first. The one that makes room is the longest unseen, and untrusted if any is.
    pub(super) fn put(&mut self, browser: Known) {
        self.browsers.retain(|other| other.id != browser.id);
        if self.browsers.len() >= MAX_BROWSERS {
            let untrusted = self.browsers.iter().rposition(|it| !it.is_trusted());
            self.browsers.remove(untrusted.unwrap_or(self.browsers.len() - 1));
        }
        self.browsers.insert(0, browser);
    }

    /// The commit that stores the browsers, and whether it does. If not, it clears the way for one.
    pub(super) fn store(&self, cx: &Context<'_>) -> Result<(Commit, bool), Error> {
        let old = self.stored.as_ref();
        let mut out = Writer(Vec::new());
        out.list(&self.browsers, |out, browser| browser.write(out));
        // An empty one stays a moment, so that the next is later by any server's clock.
        let until = self.browsers.iter().map(|it| it.last_seen + KNOWN_FOR).max();
        let new = self.note.record(cx, old, &out.0, until.unwrap_or(cx.now + MAX_SKEW))?;
        let commit = self.note.store(cx, old, new);
        let is_stored = commit.deletes.is_empty();
        Ok((commit, is_stored))
    }
}

impl Known {
    pub(super) fn is_trusted(&self) -> bool {
        self.trusted_until != Timestamp::default()
    }

    pub(super) fn distrust(&mut self) {
        (self.trusted_until, self.trusted_past) = Default::default();
    }

    fn write(&self, out: &mut Writer) {
        out.raw(&self.id);
        out.list(&self.verifiers, |out, verifier| out.raw(verifier));
        out.time(self.issued);
        out.raw(&self.session);
        for time in [self.first_seen, self.last_seen, self.trusted_until, self.trusted_past] {
            out.time(time);
        }
        out.option(self.agent.as_deref(), Writer::bytes);
        out.option(self.address, |out, address| match address {
            IpAddr::V4(address) => out.raw(&address.to_ipv6_mapped().octets()),
            IpAddr::V6(address) => out.raw(&address.octets()),
        });
    }

    fn read(input: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            id: input.array()?,
            verifiers: input.list(Reader::array)?,
            issued: input.time()?,
            session: input.array()?,
            first_seen: input.time()?,
            last_seen: input.time()?,
            trusted_until: input.time()?,
            trusted_past: input.time()?,
            agent: input.option(|it| it.bytes().map(Vec::from))?,
            address: input.option(|it| Some(Ipv6Addr::from(it.array::<16>()?).to_canonical()))?,
        })
    }
}
