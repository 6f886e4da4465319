//! An encrypted store, through the driver and over HTTP.

mod formats;
mod over_http;
mod rules;

use std::sync::Arc;
use std::time::SystemTime;

use hallpass::store::{Commit, Committed, Delete, Load, Record, Store, Timestamp};
use hallpass::{Encryption, EncryptionKey, Handle, Session, Sessions, Settings};

use crate::support::session;

/// A store that a test reads and writes as whoever has broken into it would.
#[derive(Clone)]
struct Bare(Arc<dyn Store>);

impl Bare {
    fn memory() -> Self {
        Self(Arc::new(hallpass_memory::MemoryStore::new()))
    }

    fn plain(&self) -> Sessions {
        Sessions::new(self.0.clone())
    }

    fn with(&self, encryption: Encryption) -> Sessions {
        self.with_settings(encryption, |_| {})
    }

    fn with_settings(&self, encryption: Encryption, change: impl Fn(&mut Settings)) -> Sessions {
        let mut settings = Settings::default();
        change(&mut settings);
        Sessions::builder(self.0.clone()).settings(settings).encryption(encryption).build().unwrap()
    }

    async fn get(&self, handle: Handle) -> Option<Record> {
        self.0.load(Load::new(handle)).await.unwrap()
    }

    async fn put(&self, record: &Record) {
        let now = Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed().unwrap();
        let empty = Commit::new(record.handle.shard(), now);
        let (mut delete, mut create) = (empty.clone(), empty);
        delete.deletes.push(Delete::new(record.handle, true));
        create.create = Some(record.clone());
        for commit in [delete, create] {
            assert!(matches!(self.0.commit(commit).await.unwrap(), Committed::Applied(_)));
        }
    }
}

/// Each key is 32 times one of `bytes`.
fn keys<const N: usize>(bytes: [u8; N]) -> Encryption {
    Encryption::new(bytes.map(|byte| EncryptionKey::new([byte; 32])))
}

async fn open(sessions: &Sessions, cookie: &str) -> Session {
    session(sessions, cookie).await.unwrap()
}

async fn handle(sessions: &Sessions, cookie: &str) -> Handle {
    open(sessions, cookie).await.handle().unwrap()
}

fn contains(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
    bytes.windows(part.as_ref().len()).any(|window| window == part.as_ref())
}
