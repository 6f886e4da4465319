//! A budget for the allocations of one request, hyper's and axum's included.
//!
//! A program of its own, because counting replaces the allocator. Every Cargo feature is on here,
//! so the counts are higher than the benchmark's.

use std::io::{ErrorKind, Read as _, Write as _};
use std::net::TcpStream;
use std::time::Duration;

use hallpass::Sessions;
use hallpass::store::Store;
use hallpass_memory::MemoryStore;
use hallpass_probe::Framework;
use hallpass_redis::RedisStore;
use hallpass_servers::{Call, Redis};
use hallpass_testkit::ManualClock;

const AGENT: &str = include_str!("../../bench/src/agent.txt");
const AT_ONCE: usize = 16;
const WAVES: usize = 50;

/// The server runs on this thread, the only one that is counted, and finds each wave waiting.
fn allocations<S: Store>(store: impl Future<Output = S>, path: &str, pause: Duration) -> f64 {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let clock = ManualClock::new();
    let mut clients = runtime.block_on(async {
        let sessions = Sessions::builder(store.await).clock(clock.clone()).build().unwrap();
        let site = hallpass_probe::serve(Framework::Axum, sessions, 0).await.unwrap();
        let mut clients = Vec::new();
        for n in 0..AT_ONCE {
            let login = Call::new(site, format!("POST /login?user=user{n}"));
            let cookie = login.header("user-agent", AGENT).await.unwrap().cookie().unwrap();
            let stream = TcpStream::connect(site).unwrap();
            stream.set_nonblocking(true).unwrap();
            let head = format!("host: localhost\r\nuser-agent: {AGENT}\r\ncookie: {cookie}\r\n");
            clients.push((stream, format!("GET {path} HTTP/1.1\r\n{head}\r\n")));
        }
        clients
    });
    let mut waves = |count| {
        for _ in 0..count {
            clock.advance(pause);
            for (stream, request) in &mut clients {
                stream.write_all(request.as_bytes()).unwrap();
            }
            clients.iter_mut().for_each(|(stream, _)| runtime.block_on(served(stream)));
        }
    };
    waves(3);
    allocation_counter::measure(|| waves(WAVES)).count_total as f64 / (WAVES * AT_ONCE) as f64
}

async fn served(stream: &mut TcpStream) {
    let mut response = [0; 1024];
    while stream.read(&mut response).is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
        tokio::time::sleep(Duration::from_millis(1)).await;
    }
    assert!(response.starts_with(b"HTTP/1.1 200"));
}

/// A count well below its budget fails too, so that the budget follows each gain.
#[track_caller]
fn assert_within(budget: f64, count: f64) {
    assert!(
        budget - 1.5 < count && count <= budget,
        "{count} allocations, for a budget of {budget}"
    );
}

#[test]
fn a_route_without_a_session_keeps_to_its_budget() {
    assert_within(24.5, allocations(async { MemoryStore::new() }, "/public", Duration::ZERO));
}

#[test]
#[ignore = "needs redis-server"]
fn a_read_on_redis_keeps_to_its_budget() {
    let redis = Redis::start("");
    let store = async { RedisStore::connect(&redis.url()).await.unwrap() };
    assert_within(34.5, allocations(store, "/me", Duration::ZERO));
}

#[test]
#[ignore = "needs redis-server"]
fn a_read_that_is_due_a_write_keeps_to_its_budget() {
    let redis = Redis::start("");
    let store = async { RedisStore::connect(&redis.url()).await.unwrap() };
    assert_within(31.8, allocations(store, "/me", Duration::from_secs(11)));
}
