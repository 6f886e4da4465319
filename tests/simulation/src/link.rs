//! A server's way to the store, on which calls are delayed, repeated and failed.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, Scanned, Store, StoreError,
    Timestamp, Write, Written, async_trait,
};
use hallpass_core::store::{Command, Reply};

use crate::backend::Backend;
use crate::dice::{Dice, SECOND, Time, wait};

/// A call that its server has given up on can still reach the store for this long.
pub(crate) const LATEST_CALL: Duration = Duration::from_secs(3);

/// What the links of one run share.
pub(crate) struct Network {
    pub(crate) dice: Dice,
    /// The least and the most that a call takes each way, for each server.
    pub(crate) latency: [(Duration, Duration); 2],
    pub(crate) fault_percent: usize,
    /// Whether the store takes no changes, as during a backup.
    pub(crate) is_locked: bool,
    /// How many calls have been made to fail.
    pub(crate) failures: usize,
    /// Until when a server may be waiting for a call that will not be answered.
    pub(crate) hangs_until: Timestamp,
    pub(crate) touched_late: BTreeSet<Handle>,
    /// What encrypting servers have sent, and the oracle has yet to see.
    pub(crate) encrypted: Vec<Command>,
    /// How often the store has gone back in time. A `watch` would wake the servers in a random order.
    pub(crate) interruptions: (u64, Arc<tokio::sync::Notify>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mishap {
    Refused,
    ReplyLost,
    Late,
    Repeated,
    KeptWaiting,
}

impl Network {
    pub(crate) fn mishap(&mut self) -> Option<Mishap> {
        let all = [Mishap::Refused, Mishap::ReplyLost, Mishap::Late, Mishap::Repeated];
        let mishap = self.dice.percent(self.fault_percent).then(|| self.dice.pick(&all));
        self.failures += usize::from(mishap.is_some_and(|mishap| mishap != Mishap::Repeated));
        mishap
    }

    fn mishap_of_a(&mut self, read: bool) -> Option<Mishap> {
        if read || !self.is_locked {
            return self.mishap();
        }
        self.failures += 1;
        Some(self.dice.pick(&[Mishap::Refused, Mishap::KeptWaiting]))
    }

    fn delay(&mut self, server: usize) -> Duration {
        let (least, most) = self.latency[server];
        least + self.dice.up_to(most - least)
    }
}

pub(crate) struct Link {
    pub(crate) backend: Backend,
    /// `None` for the oracle's own link, on which nothing goes wrong.
    pub(crate) network: Option<(Arc<Mutex<Network>>, usize)>,
    pub(crate) time: Time,
    pub(crate) encrypts: bool,
    pub(crate) reads_without_writing: bool,
}

impl Link {
    async fn call(&self, command: Command) -> Result<Reply, StoreError> {
        let Some((network, server)) = &self.network else {
            return self.backend.run(command, Duration::ZERO).await;
        };
        let (mishap, there, back) = {
            let mut network = network.lock().unwrap();
            match &command {
                Command::Load(Load { handle, touch: Some(touch), .. })
                    if touch.now + SECOND < self.time.now() =>
                {
                    network.touched_late.insert(*handle);
                }
                Command::Commit(_) | Command::Write(_) if self.encrypts => {
                    network.encrypted.push(command.clone());
                }
                _ => {}
            }
            let reads = matches!(
                command,
                Command::Load(Load { touch: None, .. }) | Command::List(_) | Command::Scan(_)
            );
            let mishap = network.mishap_of_a(reads);
            if matches!(mishap, Some(Mishap::Late | Mishap::KeptWaiting)) {
                network.hangs_until = self.time.now() + LATEST_CALL;
            }
            (mishap, network.delay(*server), network.delay(*server))
        };
        wait(there).await;
        match mishap {
            Some(Mishap::Refused) => return Err("the call was refused".into()),
            Some(Mishap::KeptWaiting) => return std::future::pending().await,
            Some(Mishap::Late) => {
                let backend = self.backend.clone();
                tokio::spawn(async move {
                    wait(LATEST_CALL / 2).await;
                    backend.run(command, Duration::ZERO).await.ok();
                });
                return std::future::pending().await;
            }
            Some(Mishap::Repeated) => {
                self.backend.run(command.clone(), back).await?;
                wait(back).await;
            }
            _ => {}
        }
        let reply = self.backend.run(command, back).await;
        wait(back).await;
        if mishap == Some(Mishap::ReplyLost) { Err("the reply was lost".into()) } else { reply }
    }
}

macro_rules! store {
    ($($method:ident($input:ty) $command:ident => $reply:ident($output:ty),)+) => {
        #[async_trait]
        impl Store for Link {
            $(async fn $method(&self, input: $input) -> Result<$output, StoreError> {
                match self.call(Command::$command(input)).await? {
                    Reply::$reply(output) => Ok(output),
                    other => unreachable!("{other:?}"),
                }
            })+

            fn capabilities(&self) -> Capabilities {
                let mut capabilities = Capabilities::default();
                capabilities.reads_without_writing = self.reads_without_writing;
                let time = self.time.ahead_by(Duration::ZERO);
                if let Some((network, _)) = self.network.clone() {
                    capabilities = capabilities.with_interruptions(move |seen| {
                        let network = network.clone();
                        async move {
                            loop {
                                let (count, bell) = network.lock().unwrap().interruptions.clone();
                                if count != seen {
                                    return count;
                                }
                                bell.notified().await;
                            }
                        }
                    });
                }
                capabilities.with_clock(move |_| std::future::ready(Ok(Some(time.now()))))
            }
        }
    };
}

store! {
    load(Load) Load => Loaded(Option<Record>),
    write(Write) Write => Written(Written),
    commit(Commit) Commit => Committed(Committed),
    list(Owner) List => Listed(Vec<Record>),
    scan(Handle) Scan => Scanned(Scanned),
}
