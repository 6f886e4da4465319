//! A health check made of the commands that requests use.

use alloc::{format, vec};
use core::time::Duration;

use crate::error::Error;
use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::formats::names::{Handle, Shard};
use crate::formats::token::Entropy;
use crate::ops::operation::{Context, Operation, Outcome, Step, commit};
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete};
use crate::store::load::{Load, Touch};
use crate::store::record::Record;
use crate::store::write::{Write, Written};

/// How long the record stays if the check fails halfway.
const LIFE: Duration = Duration::from_secs(10);

/// Creates, writes, loads and deletes a record that no token leads to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Health {
    handle: Handle,
    deleting: bool,
    replicas: bool,
}

impl Health {
    /// Checks the server that holds `shard`, and the replicas that a revocation waits for.
    pub fn new(shard: Shard, entropy: &Entropy) -> Self {
        Self { handle: Handle::new(shard, entropy.series()), deleting: false, replicas: true }
    }

    /// Leaves the replicas out. Reads and logins do not need them.
    #[must_use]
    pub fn without_replicas(self) -> Self {
        Self { replicas: false, ..self }
    }

    /// Checks this server's clock against the store's, which was read between `asked` and `answered`.
    ///
    /// # Errors
    /// [`Store`](crate::ErrorKind::Store) if they are more than a minute apart.
    pub fn check_clock(
        asked: Timestamp,
        store: Timestamp,
        answered: Timestamp,
    ) -> Result<(), Error> {
        let (skew, side) = (asked.since(store), "ahead of").max((store.since(answered), "behind"));
        if skew <= MAX_SKEW {
            return Ok(());
        }
        let seconds = skew.as_secs();
        Err(Error::store(format!(
            "this server's clock is {seconds} s {side} the store's: run NTP on both machines"
        )))
    }
}

impl Operation for Health {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let (handle, now) = (self.handle, cx.now);
        let empty = Commit::new(handle.shard(), now);
        match reply {
            None => {
                let life = LIFE + cx.policy.settings.store_deadline * 3;
                let record =
                    Record { active: now, idle: life, until: now + life, ..Record::new(handle) };
                commit(Commit { create: Some(record), ..empty })
            }
            Some(Reply::Committed(Committed::Applied(_))) if self.deleting => Ok(Step::Done(())),
            Some(Reply::Committed(Committed::Applied(_))) => {
                let changes = vec![("health".into(), Some(b"true".into()))];
                Ok(Step::Run(Command::Write(Write::new(handle, 1, now, changes))))
            }
            Some(Reply::Written(Written::Applied)) => {
                let touch = Some(Touch::new([0; 16], now));
                Ok(Step::Run(Command::Load(Load { touch, ..Load::new(handle) })))
            }
            Some(Reply::Loaded(Some(record))) if record.data.get("health").is_some() => {
                self.deleting = true;
                let deletes = vec![Delete::new(handle, true)];
                commit(Commit { deletes, revokes: self.replicas, ..empty })
            }
            Some(_) => Err(Error::store("the store did not keep the health check's record")),
        }
    }
}
