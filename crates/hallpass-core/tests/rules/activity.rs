//! Touches that a server puts off, and how it writes them.

use std::time::Duration;

use hallpass_core::activity::Ledger;
use hallpass_core::ops::List;
use hallpass_core::store::{Command, Commit, Load, Owner, Reply, Shard, Touch, Write};
use hallpass_core::{Handle, Lifetime, Settings, Timestamp};

use crate::scene::*;

const RESOLUTION: Duration = Duration::from_secs(10);
const IDLE: Duration = Duration::from_secs(1800);

/// A server with a ledger that has just seen alice's session, and the stored time of activity.
pub fn tracked(change: impl FnOnce(&mut Settings)) -> (Scene, String, Timestamp) {
    let mut scene = Scene::with(change);
    scene.ledger = Some(Ledger::new(scene.policy.settings()));
    let cookie = scene.login("", "alice");
    assert_eq!(read(&mut scene, &cookie), ["touch"]);
    let stored = scene.now;
    (scene, cookie, stored)
}

/// As [`tracked`], but a second later, with an unwritten touch for that moment.
fn behind() -> (Scene, String, Timestamp) {
    let (mut scene, cookie, stored) = tracked(|_| {});
    scene.wait(SECOND);
    assert_eq!(read(&mut scene, &cookie), ["read"]);
    (scene, cookie, stored)
}

/// The calls of a read that is admitted.
pub fn read(scene: &mut Scene, cookie: &str) -> Vec<&'static str> {
    scene.forget();
    assert!(scene.admits(cookie));
    let calls = scene.commands.drain(..).map(|command| match command {
        Command::Load(Load { touch: None, .. }) => "read",
        Command::Load(_) => "touch",
        _ => "other",
    });
    calls.collect()
}

pub fn ledger(scene: &mut Scene) -> &mut Ledger {
    scene.ledger.as_mut().unwrap()
}

pub fn unwritten(scene: &mut Scene, cookie: &str) -> Option<Timestamp> {
    ledger(scene).touch_to_write(handle(cookie)).map(|load| load.touch.unwrap().now)
}

/// Sends `load`, and says whether that wrote its touch.
fn send(scene: &mut Scene, load: Load) -> bool {
    let Reply::Loaded(record) = scene.table.run(&Command::Load(load)) else { panic!() };
    ledger(scene).touch_written(&load, record.as_ref())
}

pub fn write_touch(scene: &mut Scene, cookie: &str) -> bool {
    let load = ledger(scene).touch_to_write(handle(cookie)).unwrap();
    assert!(!load.data);
    send(scene, load)
}

pub fn sweep(scene: &mut Scene, shard: Shard) -> Vec<Handle> {
    let (mut due, now) = (Vec::new(), scene.now);
    ledger(scene).sweep(shard, now, &mut due);
    due
}

// spec: ACT-1
#[test]
fn a_fresh_session_that_ends_elsewhere_is_refused_at_once() {
    let endings: [Happening; 2] = [Scene::logout, |scene, cookie| drop(scene.promote(cookie))];
    for end in endings {
        let (mut scene, cookie, _) = behind();
        scene.elsewhere(None, |scene| end(scene, &cookie));
        assert!(!scene.admits(&cookie));
    }
}

// spec: ACT-2, ACT-5
#[test]
fn a_read_writes_nothing_for_one_resolution() {
    let cases = [
        (RESOLUTION, IDLE, RESOLUTION),
        (RESOLUTION, MINUTE, MINUTE / 100),
        (RESOLUTION, SECOND, SECOND / 100),
        (RESOLUTION, SECOND - TICK, Duration::ZERO),
        (Duration::ZERO, IDLE, Duration::ZERO),
    ];
    for (setting, idle, resolution) in cases {
        let (mut scene, cookie, stored) =
            tracked(|s| (s.activity_resolution, s.signed_in.idle) = (setting, idle));
        assert_eq!(ledger(&mut scene).is_empty(), resolution.is_zero());
        if let Some(fresh) = resolution.checked_sub(TICK) {
            scene.wait(fresh);
            assert_eq!(read(&mut scene, &cookie), ["read"]);
            assert_eq!(scene.record(&cookie).active, stored);
            assert_eq!(unwritten(&mut scene, &cookie), Some(scene.now));
        }
        scene.wait(TICK);
        assert_eq!(read(&mut scene, &cookie), ["touch"]);
        assert_eq!(scene.table.get(&handle(&cookie)).unwrap().active, scene.now);
        assert_eq!(unwritten(&mut scene, &cookie), None, "this touch has taken its place");
    }
}

// spec: ACT-2, ACT-6
#[test]
fn a_touch_is_sent_after_all_if_the_reply_is_stale_or_comes_too_late() {
    for (age, calls) in [(RESOLUTION - TICK, &["read"][..]), (RESOLUTION, &["read", "touch"])] {
        let (mut scene, cookie, stored) = tracked(|_| {});
        // As after a failover to a replica that was behind.
        scene.record(&cookie).active = Timestamp::from_micros(stored.as_micros() - 1);
        scene.wait(age - TICK);
        assert_eq!(read(&mut scene, &cookie), calls);
    }
    for (delay, calls) in [(IDLE / 2 - TICK, &["read"][..]), (IDLE / 2, &["read", "touch"])] {
        let (mut scene, cookie, _) = tracked(|_| {});
        scene.wait(SECOND);
        scene.after(0, move |scene| scene.wait(delay - SECOND));
        assert_eq!(read(&mut scene, &cookie), calls);
    }
}

// spec: ACT-2, LIFE-3
#[test]
fn nothing_is_owed_for_a_read_that_would_have_moved_nothing() {
    let (mut scene, cookie, _) = tracked(|_| {});
    assert_eq!(read(&mut scene, &cookie), ["read"]);
    scene.wait(SECOND);
    assert!(!scene.admits(&forged(&cookie)));
    assert_eq!(unwritten(&mut scene, &cookie), None);

    // What the read has shown of another server's touch keeps the record fresh for longer.
    scene.elsewhere(None, |scene| scene.open(&cookie));
    assert_eq!(read(&mut scene, &cookie), ["read"]);
    scene.wait(RESOLUTION - TICK);
    assert_eq!(read(&mut scene, &cookie), ["read"]);
}

// spec: ACT-3
#[test]
fn an_unwritten_touch_falls_due_after_two_resolutions_and_is_written_with_the_latest_requests_time()
{
    let (mut scene, cookie, stored) = behind();
    let shard = handle(&cookie).shard();
    for seconds in [3, 2] {
        scene.now = stored + seconds * SECOND;
        assert_eq!(read(&mut scene, &cookie), ["read"]);
    }
    scene.now = stored + (2 * RESOLUTION - TICK);
    assert_eq!(sweep(&mut scene, shard), []);
    scene.wait(TICK);
    assert_eq!(sweep(&mut scene, Shard::new(shard.number() + 1).unwrap()), []);
    for _unwritten in 0..2 {
        assert_eq!(sweep(&mut scene, shard), [handle(&cookie)]);
    }
    assert!(write_touch(&mut scene, &cookie));
    assert_eq!(scene.record(&cookie).active, stored + 3 * SECOND);
    assert_eq!(sweep(&mut scene, shard), []);
    assert!(ledger(&mut scene).is_empty());
}

// spec: ACT-3
#[test]
fn a_touch_that_is_put_off_during_a_write_stays() {
    let (mut scene, cookie, _) = behind();
    let load = ledger(&mut scene).touch_to_write(handle(&cookie)).unwrap();
    scene.wait(TICK);
    scene.open(&cookie);
    assert!(send(&mut scene, load));
    assert_eq!(unwritten(&mut scene, &cookie), Some(scene.now));
}

// spec: ACT-3
#[test]
fn an_unwritten_touch_is_written_with_the_new_guard_unless_that_came_with_as_late_a_touch() {
    let (mut scene, cookie, stored) = behind();
    scene.record(&cookie).guard = [7; 16];
    assert_eq!([write_touch(&mut scene, &cookie), write_touch(&mut scene, &cookie)], [false, true]);
    assert_eq!(scene.record(&cookie).active, stored + SECOND);

    for later in [Duration::ZERO, TICK] {
        let (mut scene, cookie, _) = behind();
        scene.wait(later);
        scene.peer = Some("198.51.100.1");
        scene.elsewhere(None, |scene| scene.open(&cookie));
        assert!(write_touch(&mut scene, &cookie));
        assert_eq!(unwritten(&mut scene, &cookie), None);
    }
}

// spec: ACT-3
#[test]
fn an_unwritten_touch_lapses_with_its_record() {
    let endings: [Happening; 3] = [
        Scene::logout,
        |scene, cookie| (scene.record(cookie).sealed, scene.record(cookie).guard) = (true, [0; 16]),
        |scene, cookie| scene.record(cookie).until = scene.now,
    ];
    for end in endings {
        let (mut scene, cookie, _) = behind();
        scene.elsewhere(None, |scene| end(scene, &cookie));
        assert!(write_touch(&mut scene, &cookie));
        assert_eq!(unwritten(&mut scene, &cookie), None);
    }
}

// spec: ACT-4
#[test]
fn every_reply_shows_what_is_owed() {
    let (scene, cookie, stored) = behind();
    let (load, alice) = (Load::new(handle(&cookie)), Owner::of("alice"));
    let mut touched = scene.table.clone();
    let record = &mut touched.0.get_mut(&load.handle).unwrap().0;
    Touch::new(record.guard, stored + SECOND).apply(record);
    for command in [
        Command::Load(load),
        Command::LoadMany(vec![load]),
        Command::List(alice),
        Command::Scan(Handle::new(alice.shard(), [0; 16])),
    ] {
        let (mut scene, ..) = behind();
        assert_eq!(scene.relay(command.clone()), Some(touched.clone().run(&command)));
        assert_eq!(scene.commands, [command]);
    }
}

// spec: ACT-4
#[test]
fn an_urgent_touch_is_written_before_any_command_on_its_shard() {
    let (_, cookie, stored) = behind();
    let (alice, now) = (Owner::of("alice"), stored + IDLE / 2);
    let (neighbour, stranger) =
        (Handle::new(alice.shard(), [1; 16]), Handle::new(Shard::FIRST, [1; 16]));
    for command in [
        Command::Load(Load::new(handle(&cookie))),
        Command::LoadMany(vec![Load::new(stranger), Load::new(handle(&cookie))]),
        Command::Write(Write::new(neighbour, 1, now, Vec::new())),
        Command::Commit(Commit::new(alice.shard(), now)),
        Command::List(alice),
    ] {
        let (mut scene, ..) = behind();
        let load = Command::Load(ledger(&mut scene).touch_to_write(handle(&cookie)).unwrap());
        scene.wait(IDLE / 2 - SECOND - TICK);
        scene.relay(command.clone());
        assert_eq!(scene.calls(), 1);
        scene.wait(TICK);
        scene.relay(command.clone());
        assert_eq!(scene.commands, [load, command]);
    }
    let (mut scene, ..) = behind();
    scene.wait(IDLE / 2);
    scene.relay(Command::Load(Load::new(neighbour)));
    assert_eq!(scene.calls(), 1, "a load shows no record but its own");
}

// spec: ACT-4
#[test]
fn a_jump_of_the_clock_ends_no_session_that_is_owed_its_time() {
    for (jump, lives) in [(IDLE - TICK, true), (IDLE, false)] {
        let (mut scene, cookie, _) = behind();
        scene.wait(jump);
        assert_eq!(scene.admin(List::of_user("alice")).len(), usize::from(lives));
        assert_eq!(scene.admits(&cookie), lives);
    }
}

// spec: ACT-5
#[test]
fn all_touches_can_be_written_at_once() {
    let (mut scene, alice, _) = behind();
    let [bob, idle] = ["bob", "carol"].map(|user| scene.login("", user));
    for cookie in [&idle, &bob, &bob] {
        scene.wait(TICK);
        scene.open(cookie);
    }
    let mut unwritten_touches: Vec<_> = ledger(&mut scene).unwritten_touches().collect();
    unwritten_touches.sort();
    assert_eq!(unwritten_touches, [handle(&bob), handle(&alice)]);
    assert!(write_touch(&mut scene, &alice) && write_touch(&mut scene, &bob));
    assert_eq!(ledger(&mut scene).unwritten_touches().count(), 0);
}

// spec: ACT-3, ACT-5
#[test]
fn a_server_sweeps_as_often_as_its_shortest_resolution_needs() {
    let cases: [(Change, Option<Duration>); 6] = [
        (|_| {}, Some(SECOND)),
        (|s| s.anonymous.idle = MINUTE, Some(MINUTE / 100)),
        (|s| s.anonymous.idle = SECOND / 2, Some(SECOND)),
        (|s| s.activity_resolution = TICK, Some(SECOND / 100)),
        (|s| s.activity_resolution = Duration::ZERO, None),
        (
            |s| [s.signed_in, s.anonymous, s.remembered] = [Lifetime::new(SECOND / 2, MINUTE); 3],
            None,
        ),
    ];
    for (change, period) in cases {
        assert_eq!(Ledger::period(policy(change).unwrap().settings()), period);
    }
}

// spec: ACT-6
#[test]
fn a_full_ledger_asks_the_store_in_the_usual_way_until_a_sweep_makes_room() {
    let mut scene = Scene::new();
    let replaced = scene.login("", "dave");
    scene.login(&replaced, "erin");
    let cookies = ["alice", "bob", "carol"].map(|user| scene.login("", user));
    scene.ledger = Some(Ledger::with_room(scene.policy.settings(), 1, 2));
    scene.open(&replaced);
    assert!(ledger(&mut scene).is_empty(), "a sealed record takes no touch, and so no room");

    for calls in [["touch"; 3], ["read", "read", "touch"]] {
        assert_eq!(cookies.each_ref().map(|cookie| read(&mut scene, cookie)).concat(), calls);
    }
    for (wait, is_empty) in [(RESOLUTION - TICK, false), (TICK, true)] {
        scene.wait(wait);
        assert_eq!(sweep(&mut scene, Shard::FIRST), []);
        assert_eq!(ledger(&mut scene).is_empty(), is_empty);
    }
    assert_eq!([(); 2].map(|()| read(&mut scene, &cookies[2])), [["touch"], ["read"]]);
}

// spec: ACT-4, ACT-6
#[test]
fn sessions_on_one_page_are_tracked_apart() {
    let mut scene = Scene::new();
    let [alice, bob] = ["alice", "bob"].map(|user| scene.login("", user));
    scene.ledger = Some(Ledger::with_room(scene.policy.settings(), 0, 2));
    for cookie in [&bob, &alice, &alice] {
        scene.wait(SECOND);
        scene.open(cookie);
    }
    assert_eq!(
        [unwritten(&mut scene, &alice), unwritten(&mut scene, &bob)],
        [Some(scene.now), None]
    );
    scene.wait(IDLE / 2);
    scene.forget();
    scene.admin(List::of_user("bob"));
    assert_eq!(scene.calls(), 1, "alice's urgent touch is in another shard");
    assert_eq!(sweep(&mut scene, Shard::FIRST), [handle(&alice)]);
    assert!(!ledger(&mut scene).is_empty());
    assert!(write_touch(&mut scene, &alice) && sweep(&mut scene, Shard::FIRST).is_empty());
    assert!(ledger(&mut scene).is_empty());
}
