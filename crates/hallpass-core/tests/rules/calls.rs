//! What streams and health checks spare the store, and what a step shows of itself.

use hallpass_core::ops::{Health, KeepAlive};
use hallpass_core::store::{Command, Load, Shard};

use crate::scene::*;

// spec: LIFE-17, STORE-1
#[test]
fn a_stream_reports_activity_in_one_load_without_data() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let mut stream = scene.open(&cookie);
    scene.wait(MINUTE);
    scene.forget();
    scene.run(&mut stream, KeepAlive::default()).unwrap();
    assert!(matches!(
        scene.commands[..],
        [Command::Load(Load { touch: Some(_), data: false, .. })]
    ));
}

#[test]
fn a_health_check_can_leave_the_replicas_out() {
    let mut scene = Scene::new();
    let check = Health::new(Shard::FIRST, &scene.entropy());
    scene.admin(check.without_replicas());
    assert_eq!(scene.revoking(), [false, false]);
}

// spec: TOK-5
#[test]
fn a_context_shows_its_exchange_without_the_token() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    let mut exchange = scene.open(&cookie);
    assert_eq!(exchange.arrived(), scene.now);
    let cx = hallpass_core::ops::Context::new(&scene.policy, &mut exchange, scene.now, &|| Ok(1));
    let shown = format!("{cx:?}");
    assert!(shown.contains("alice") && !shown.contains(cookie.split_once('=').unwrap().1));
}
