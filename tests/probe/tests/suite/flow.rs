//! Separate server processes that share one store.

use std::time::{Duration, Instant};

use futures_util::future::{join, join_all};
use hallpass_servers::{Call, Postgres, Redis};
use tokio::time::{sleep, timeout};

use crate::support::Site;

// spec: INV-1, INV-4, INV-5, HTTP-7
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn the_whole_flow_through_two_processes() {
    let redis = Redis::start("");
    let flags = format!("--store {} --grace-ms 300", redis.url());
    let ((_a, a), (_b, b)) = (Site::spawn(&flags), Site::spawn(&flags));

    let old = a.login("alice").await;
    assert_eq!(b.text(&old, "GET /me").await, "alice");
    let cookie = b.send(&old, "POST /roles?roles=admin").await.cookie().unwrap();
    assert_eq!(
        (a.status(&old, "GET /me").await, a.status(&cookie, "GET /admin").await),
        (401, 200)
    );

    let on = |n: usize| [a, b][n % 2];
    join_all((0..32).map(async |n| {
        on(n).text(&cookie, &format!("POST /data/k{n}?value={n}&hold_ms=50")).await
    }))
    .await;
    join_all((0..32).map(|n| on(n).text(&cookie, "POST /add/n?hold_ms=50"))).await;
    for n in 0..32 {
        assert_eq!(on(n + 1).text(&cookie, &format!("GET /data/k{n}")).await, n.to_string());
    }
    assert_eq!(a.text(&cookie, "GET /data/n").await, "32");

    redis.process.hang();
    for line in ["GET /me", "POST /logout"] {
        // The deadline is 1 s; the rest is room for a busy machine.
        let answer = timeout(Duration::from_secs(3), a.send(&cookie, line)).await.unwrap();
        assert_eq!((answer.status, answer.set_cookie()), (503, None));
    }
    redis.process.resume();
    a.recovers(std::slice::from_ref(&cookie)).await;

    let logout = async {
        sleep(Duration::from_millis(400)).await;
        b.text(&cookie, "POST /logout").await
    };
    assert_eq!(
        join(a.status(&cookie, "POST /data/late?value=1&hold_ms=1200"), logout).await.0,
        401
    );
    assert_eq!(redis.keys(), [""; 0]);
}

/// The one test of the deadlines on real time: it shows that the flags and the TTLs agree.
// spec: INV-2
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn sessions_expire_across_processes_and_leave_no_key() {
    let redis = Redis::start("");
    let flags = format!("--store {} --idle-ms 1500 --absolute-ms 3500", redis.url());
    let ((_a, a), (_b, b)) = (Site::spawn(&flags), Site::spawn(&flags));
    let (started, idle, busy) = (Instant::now(), a.login("idle").await, a.login("busy").await);
    while started.elapsed() < Duration::from_millis(2500) {
        assert_eq!(b.status(&busy, "GET /me").await, 200);
        sleep(Duration::from_millis(100)).await;
    }
    assert_eq!(b.status(&idle, "GET /me").await, 401);
    while b.status(&busy, "GET /me").await == 200 {
        assert!(started.elapsed() < Duration::from_secs(5));
        sleep(Duration::from_millis(100)).await;
    }
    assert!(started.elapsed() >= Duration::from_millis(3500));
    sleep(Duration::from_millis(200)).await;
    assert_eq!(redis.keys(), [""; 0]);
}

async fn across_frameworks(store: &str) {
    let spawn = |framework| {
        Site::spawn(&format!("--framework {framework} --store {store} --max-sessions 3"))
    };
    let [(_a, axum), (_r, rocket), (_w, warp), (_x, actix)] =
        ["axum", "rocket", "warp", "actix"].map(spawn);

    let cookie = axum.login("alice").await;
    assert_eq!(rocket.text(&cookie, "GET /me").await, "alice");
    let stream = tokio::spawn(Call::new(actix.0, "GET /stream").cookie(&cookie).into_future());
    sleep(Duration::from_millis(500)).await;
    warp.text(&cookie, "POST /logout").await;
    assert_eq!(axum.status(&cookie, "GET /me").await, 401);
    let stream = timeout(Duration::from_secs(5), stream).await.unwrap().unwrap().unwrap();
    assert_eq!(stream.body, "data: open\n\ndata: ended\n\n");

    let cookies = join_all((0..20).map(|n| [axum, rocket][n % 2].login("bob"))).await;
    let statuses = join_all(cookies.iter().map(|cookie| warp.status(cookie, "GET /me"))).await;
    assert_eq!(statuses.iter().filter(|status| **status == 200).count(), 3);
}

// spec: USER-4, LIFE-15
#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs redis-server"]
async fn started_on_axum_read_on_rocket_ended_on_warp_through_redis() {
    across_frameworks(&Redis::start("").url()).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn started_on_axum_read_on_rocket_ended_on_warp_through_postgres() {
    across_frameworks(&Postgres::start().url()).await;
}
