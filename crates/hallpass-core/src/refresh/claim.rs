//! Finding out whether a request that has seen a stale value is the one to refresh it.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::{fmt, mem};

use crate::error::{Error, ErrorKind};
use crate::exchange::state::{Exchange, Live, Standing, ended};
use crate::formats::data::Data;
use crate::formats::series::Epoch;
use crate::formats::token::Entropy;
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, done, load, unexpected};
use crate::ops::write::{check_key, too_large, write_in};
use crate::policy::Policy;
use crate::refresh::lease::{Entered, Lease};
use crate::refresh::tend::Tend;
use crate::store::command::Reply;
use crate::store::write::{Write, Written};

/// Tries once to take the lease on a key. It changes nothing in the exchange.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    lease: Lease,
    entropy: Entropy,
    waiting: Waiting,
}

/// How a [`Claim`] went.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Claimed {
    /// The key no longer has the value that was found stale, but this one.
    Changed(Option<Vec<u8>>),
    /// Another request is refreshing it. Claim again in a moment.
    Taken,
    /// Refresh it, and [`Tend`] this meanwhile.
    Won(Lease),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Record,
    Lease,
    Value,
    Release(Box<Tend>, Data),
}

impl Operation for Claim {
    type Output = Claimed;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Claimed> {
        match (mem::take(&mut self.waiting), reply) {
            (_, None)
            | (Waiting::Lease, Some(Reply::Written(Written::Differs(_) | Written::Conflict))) => {
                self.read()
            }
            (Waiting::Record, Some(Reply::Loaded(record))) => {
                let entry = self.usable(cx, cx.found(record))?;
                self.take(cx, &entry)
            }
            (Waiting::Lease, Some(Reply::Written(Written::Applied))) => self.reread(),
            (Waiting::Lease, Some(Reply::Written(Written::TooLarge))) => {
                Err(too_large(cx.policy.settings.limits))
            }
            (Waiting::Lease, Some(Reply::Written(Written::Gone))) => Err(ended(cx.policy)),
            (Waiting::Value, Some(Reply::Loaded(record))) => {
                // The lease is ours now, whatever has become of the token.
                let Found::Live(entry) = cx.found(record) else { return Err(ended(cx.policy)) };
                let data = self.lease.space.view(&entry.record.data).into_owned();
                if data.get(&self.lease.key) == self.lease.old.as_deref() {
                    return Ok(Step::Done(Claimed::Won(self.lease.clone())));
                }
                self.usable(cx, Found::Live(entry))?;
                let tend = Tend::release(self.lease.clone(), &self.entropy);
                self.release(cx, tend.into(), data, None)
            }
            (Waiting::Release(tend, data), reply) => self.release(cx, tend, data, reply),
            _ => unexpected(),
        }
    }
}

impl Claim {
    /// For the signed-in session of `exchange`, whose `key` has been found `stale` or absent.
    ///
    /// # Errors
    /// Those of [`Exchange::refreshable`].
    pub fn new(
        policy: &Policy,
        exchange: &Exchange,
        key: &str,
        stale: Option<Vec<u8>>,
        entropy: Entropy,
    ) -> Result<Self, Error> {
        let (epoch, _) = exchange.refreshable(policy, key)?;
        let space = exchange.signed_in(policy)?.0.entry.keyspace();
        let id = u64::from_be_bytes(entropy.cut(0));
        let lease = Lease { key: key.into(), id, old: stale, handle: epoch.handle, epoch, space };
        Ok(Self { lease, entropy, waiting: Waiting::Record })
    }

    /// 1. Read the record.
    fn read(&self) -> Outcome<Claimed> {
        load(self.lease.handle, true)
    }

    fn usable(&self, cx: &Context<'_>, found: Found) -> Result<Box<Entry>, Error> {
        match found {
            Found::Live(entry) if entry.epoch() == self.lease.epoch => Ok(entry),
            _ => Err(ended(cx.policy)),
        }
    }

    /// 2. Take the lease, unless the value has changed or another request has it.
    fn take(&mut self, cx: &Context<'_>, entry: &Entry) -> Outcome<Claimed> {
        let (Lease { key, id, old, handle, space, .. }, record) = (&self.lease, &entry.record);
        let data = &*space.view(&record.data);
        if data.get(key) != old.as_deref() {
            return Ok(Step::Done(Claimed::Changed(data.get(key).map(Vec::from))));
        }
        // A store that has answered a write twice can make our own lease look like a rival's.
        if Entered::of(data, key).is_some_and(|it| cx.now < it.until && it.id != *id) {
            return Ok(Step::Done(Claimed::Taken));
        }
        let name = Entered::key(key);
        let expect = Some((name.clone(), data.get(&name).map(Vec::from)));
        let changes = vec![(name, Some(Entered::encode(*id, cx.now)))];
        let write = Write::new(*handle, *id, cx.now, changes);
        let write = Write { revision: Some(record.revision), expect, ..write };
        self.waiting = Waiting::Lease;
        write_in(cx, *space, &record.data, write)
    }

    /// 3. Reread the value, since a whole refresh may have come between the first two steps.
    fn reread(&mut self) -> Outcome<Claimed> {
        self.waiting = Waiting::Value;
        load(self.lease.handle, true)
    }

    /// 4. Release the lease, if the value has changed.
    fn release(
        &mut self,
        cx: &mut Context<'_>,
        mut tend: Box<Tend>,
        data: Data,
        reply: Option<Reply>,
    ) -> Outcome<Claimed> {
        done!(tend.step(cx, reply)?, self.waiting = Waiting::Release(tend, data));
        Ok(Step::Done(Claimed::Changed(data.get(&self.lease.key).map(Vec::from))))
    }
}

impl Exchange {
    /// The signed-in session's epoch, and the value under `key` as this request knows it.
    ///
    /// # Errors
    /// [`ErrorKind::NoLogin`] or [`ErrorKind::Ended`] without a login, [`ErrorKind::Invalid`] for a
    /// reserved key and [`ErrorKind::TooLarge`] for a long one.
    pub fn refreshable(&self, policy: &Policy, key: &str) -> Result<(Epoch, Option<&[u8]>), Error> {
        let entry = &self.signed_in(policy)?.0.entry;
        if Data::is_reserved(key) {
            return Err(Error::new(ErrorKind::Invalid, "that session key is reserved"));
        }
        let most = policy
            .settings
            .limits
            .key_bytes
            .min(entry.keyspace().longest_key() - Data::LEASE.len());
        check_key(key, most)?;
        Ok((entry.epoch(), entry.record.data.get(&entry.keyspace().key(key))))
    }

    /// Shows the rest of the request what a refresh has left under `key` in `epoch`.
    pub fn refreshed(&mut self, epoch: Epoch, key: &str, value: Option<Vec<u8>>) {
        if let Standing::Live(Live { entry, .. }) = &mut self.standing
            && entry.epoch() == epoch
        {
            entry.record.data = entry.record.data.with(&[(entry.keyspace().key(key), value)]);
        }
    }
}

/// Leaves out the value, which is usually a secret.
impl fmt::Debug for Claimed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Changed(_) => "Changed",
            Self::Taken => "Taken",
            Self::Won(_) => "Won",
        })
    }
}
