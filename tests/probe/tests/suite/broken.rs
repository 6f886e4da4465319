//! The suites can fail: each of these faults is caught, under the rule that it breaks.

use std::net::SocketAddr;

use hallpass::Sessions;
use hallpass::store::{
    Capabilities, Commit, Committed, Handle, Load, Owner, Record, Scanned, Shard, Store,
    StoreError, Write, Written, async_trait,
};
use hallpass_memory::MemoryStore;
use hallpass_testkit::adapter::Suite;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

use crate::support::Site;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Upsert,
    LostWrite,
    RepeatsWrites,
    IgnoresGuard,
    IgnoresLimit,
    IgnoresRevision,
    SkipsShards,
}

struct Broken(MemoryStore, Fault);

#[async_trait]
impl Store for Broken {
    async fn load(&self, mut load: Load) -> Result<Option<Record>, StoreError> {
        if let (Fault::IgnoresGuard, Some(touch)) = (self.1, &mut load.touch)
            && let Some(record) = self.0.load(Load::new(load.handle)).await?
        {
            touch.guard = record.guard;
        }
        self.0.load(load).await
    }

    async fn write(&self, mut write: Write) -> Result<Written, StoreError> {
        match (self.1, self.0.load(Load::new(write.handle)).await?) {
            (Fault::Upsert, None) => {
                let (mut commit, mut record) =
                    (Commit::new(write.handle.shard(), write.now), Record::new(write.handle));
                (record.active, record.idle) = (write.now, std::time::Duration::from_secs(60));
                record.until = write.now + record.idle;
                commit.create = Some(record);
                self.0.commit(commit).await?;
            }
            // Saves the whole of the data as it was read a moment ago.
            (Fault::LostWrite, Some(before)) => {
                tokio::time::sleep(std::time::Duration::from_millis(2)).await;
                let current = self.0.load(Load::new(write.handle)).await?.unwrap_or(before.clone());
                for (key, _) in current.data.iter() {
                    if write.changes.iter().all(|(changed, _)| changed != key) {
                        write.changes.push((key.into(), before.data.get(key).map(Vec::from)));
                    }
                }
            }
            (Fault::RepeatsWrites, Some(record)) => write.id ^= u64::from(record.writes),
            (Fault::IgnoresRevision, _) => write.revision = None,
            _ => {}
        }
        self.0.write(write).await
    }

    async fn commit(&self, mut commit: Commit) -> Result<Committed, StoreError> {
        commit.limit.take_if(|_| self.1 == Fault::IgnoresLimit);
        self.0.commit(commit).await
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        self.0.list(owner).await
    }

    fn capabilities(&self) -> Capabilities {
        self.0.capabilities()
    }

    async fn scan(&self, from: Handle) -> Result<Scanned, StoreError> {
        let first = Shard::new(if self.1 == Fault::SkipsShards { 100 } else { 0 }).unwrap();
        self.0.scan(from.max(Handle::new(first, [0; 16]))).await
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn broken_stores_are_caught() {
    let faults = [
        (Fault::Upsert, "STORE-3"),
        (Fault::LostWrite, "STORE-4"),
        (Fault::RepeatsWrites, "STORE-8"),
        (Fault::IgnoresGuard, "STORE-2"),
        (Fault::IgnoresLimit, "STORE-6"),
        (Fault::IgnoresRevision, "STORE-4"),
        (Fault::SkipsShards, "STORE-13"),
    ];
    let checks = faults.map(async |(fault, rule)| {
        let report =
            hallpass_testkit::store::check(Broken(MemoryStore::new(), fault)).await.unwrap_err();
        assert!(report.rules().all(|broken| broken == rule), "{rule}: {report}");
        assert!(report.to_string().contains(rule));
    });
    futures_util::future::join_all(checks).await;
}

/// A sound site behind a proxy that removes the request headers which `drops` picks.
async fn site_without(sessions: Sessions, drops: fn(&[u8], &[u8]) -> bool) -> SocketAddr {
    let (site, listener) =
        (Site::of(sessions).await, TcpListener::bind("127.0.0.1:0").await.unwrap());
    let address = listener.local_addr().unwrap();
    tokio::spawn(async move {
        while let Ok((client, _)) = listener.accept().await {
            tokio::spawn(async move {
                let (mut client, mut head, mut line) =
                    (BufReader::new(client), Vec::new(), Vec::new());
                while !head.ends_with(b"\r\n\r\n") && client.read_until(b'\n', &mut line).await? > 0
                {
                    if !drops(&line, &head) {
                        head.extend(&line);
                    }
                    line.clear();
                }
                // HTTP/2's preface has a blank line in it, and hyper knows it only in one piece.
                head.extend(client.buffer());
                let mut client = client.into_inner();
                let mut server = TcpStream::connect(site.0).await?;
                server.write_all(&head).await?;
                tokio::io::copy_bidirectional(&mut client, &mut server).await
            });
        }
    });
    address
}

#[tokio::test(flavor = "multi_thread")]
async fn a_site_that_reads_only_the_first_cookie_header_is_caught() {
    let later_cookies = |line: &[u8], head: &[u8]| {
        line.starts_with(b"cookie:") && head.windows(8).any(|w| w == b"\ncookie:")
    };
    let site = site_without(Sessions::new(MemoryStore::new()), later_cookies).await;
    let report = Suite::new().check_running(site).await.unwrap_err();
    assert_eq!(report.rules().collect::<Vec<_>>(), ["HTTP-2"], "{report}");
    assert!(report.to_string().contains("HTTP-2, every cookie header is read: in Cookie header 2"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_site_that_ignores_the_origin_is_caught() {
    let site =
        site_without(Sessions::new(MemoryStore::new()), |line, _| line.starts_with(b"origin:"))
            .await;
    let report = Suite::new().check_running(site).await.unwrap_err();
    assert_eq!(report.rules().collect::<Vec<_>>(), ["HTTP-11"], "{report}");
}
