//! Catching a session that keeps replacing its token.

use std::cell::RefCell;
use std::rc::Rc;

use hallpass_core::ops::{
    Context, List, Logout, Operation, Outcome, Replace, Revoke, RevokeEveryone, RevokeProvider,
    Step,
};
use hallpass_core::store::{Command, Committed, Owner, Reply, Scanned, Shard};
use hallpass_core::{Error, ErrorKind, Exchange, Login};

use crate::scene::*;

/// An operation that gives up at its first lost race, as the driver does in the end.
struct Impatient<O>(O);

impl<O: Operation> Operation for Impatient<O> {
    type Output = O::Output;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<O::Output> {
        match reply {
            Some(Reply::Committed(Committed::Conflict)) => Err(Error::store("held")),
            reply => self.0.step(cx, reply),
        }
    }
}

pub fn rotate(scene: &mut Scene, cookie: &str) -> Option<String> {
    let (mut exchange, op) = (scene.post(cookie), Impatient(Replace::rotate(scene.entropy())));
    exchange.handle()?;
    scene.run(&mut exchange, op).ok()?;
    scene.cookie(exchange)
}

/// Replaces the token twice before each store call of the next operations, for as long as it can.
pub fn run_away(scene: &mut Scene, cookie: &str) -> Rc<RefCell<String>> {
    fn again(scene: &mut Scene, latest: Rc<RefCell<String>>) {
        scene.after(0, move |scene| {
            for _ in 0..2 {
                let Some(next) = rotate(scene, &latest.borrow().clone()) else { return };
                latest.replace(next);
            }
            again(scene, latest);
        });
    }
    let latest = Rc::new(RefCell::new(cookie.to_owned()));
    again(scene, latest.clone());
    latest
}

pub fn holds(scene: &Scene) -> usize {
    scene.table.0.values().filter(|(record, _)| record.body.starts_with(&[0, 6])).count()
}

fn from_provider(user: &str) -> Login {
    Login::new(user).provider("https://id.example", "s")
}

/// Each way to end the session of a request, which results in how many ended.
const ENDINGS: [fn(&mut Scene, Exchange) -> usize; 4] = [
    |scene, mut own| scene.run(&mut own, Logout::default()).map(|()| 1).unwrap(),
    |scene, own| scene.admin(Revoke::of_user("alice", own.handle().unwrap())),
    |scene, _| scene.admin(RevokeProvider::new("https://id.example", "s")),
    |scene, _| scene.admin(RevokeEveryone::new(vec![Shard::FIRST])),
];

// spec: LIFE-18, INV-12
#[test]
fn no_run_of_replacements_outlasts_an_ending() {
    for (n, end) in ENDINGS.into_iter().enumerate() {
        let mut scene = Scene::new();
        let (other, thief) = (scene.login("", "alice"), scene.login("", from_provider("alice")));
        let own = scene.post(&thief);
        let latest = run_away(&mut scene, &thief);
        let ended = end(&mut scene, own);
        assert!(*latest.borrow() != thief && !scene.admits(&latest.borrow()), "ending {n}");
        let is_everyone = n == 3;
        assert_eq!((ended, scene.admits(&other)), (1 + usize::from(is_everyone), !is_everyone));
        assert_eq!(holds(&scene), usize::from(!is_everyone));
    }
}

// spec: LIFE-18
#[test]
fn four_replacements_are_followed_and_a_hold_stops_only_its_own_lineage() {
    for (replacements, held) in [(4, 0), (5, 1)] {
        let mut scene = Scene::new();
        let (other, first) = (scene.login("", "alice"), scene.login("", "alice"));
        let last = (0..replacements).fold(first.clone(), |it, _| rotate(&mut scene, &it).unwrap());
        scene.logout(&first);
        assert_eq!((scene.admits(&last), holds(&scene)), (false, held));
        assert!(rotate(&mut scene, &other).is_some());
        let holds = scene.table.0.values().filter(|(record, _)| record.body[0] == 0);
        assert!(holds.into_iter().all(|(hold, _)| hold.expires() == scene.now + 5 * SECOND));
    }
}

// spec: LIFE-12
#[test]
fn logins_are_followed_however_many_and_push_no_replacement_out() {
    let mut scene = Scene::new();
    let first = scene.login("", "alice");
    let last = (0..8).fold(first.clone(), |cookie, _| scene.login(&cookie, "alice"));
    scene.logout(&first);
    assert_eq!((scene.admits(&last), holds(&scene)), (false, 0));

    let first = scene.login("", "alice");
    let rotated = rotate(&mut scene, &first).unwrap();
    let logins: Vec<String> = (0..32).map(|_| scene.login(&first, "mallory")).collect();
    scene.logout(&first);
    assert!(!scene.admits(&rotated));
    let escaped = logins.iter().enumerate().filter(|(_, cookie)| scene.admits(cookie));
    assert_eq!(escaped.map(|(n, _)| n).collect::<Vec<_>>(), [15]);
}

// spec: LIFE-18
#[test]
fn a_trail_that_has_gone_cold_is_picked_up_in_the_listing() {
    for (n, end) in ENDINGS.into_iter().enumerate() {
        // Just after the call that shows the session live.
        let calls = [0, 1, 2, 1 + usize::from(Owner::of("alice").shard().number() >= 2048)][n];
        let mut scene = Scene::new();
        let (_, thief) = (scene.login("", "alice"), scene.login("", from_provider("alice")));
        let (own, latest) = (scene.post(&thief), Rc::new(RefCell::new(String::new())));
        let found = latest.clone();
        scene.after(calls, move |scene| {
            found.replace(rotate(scene, &thief).unwrap());
            scene.wait(10 * SECOND);
            scene.table.0.remove(&handle(&thief));
        });
        end(&mut scene, own);
        assert!(!latest.borrow().is_empty() && !scene.admits(&latest.borrow()), "ending {n}");
        assert_eq!(scene.admin(List::of_user("alice")).len(), usize::from(n != 3));
    }
}

// spec: LIFE-18
#[test]
fn a_session_that_has_only_just_gone_costs_no_listing() {
    for (waited, listings) in [(9 * SECOND - TICK, 0), (9 * SECOND, 1)] {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        let mut slow = scene.post(&cookie);
        scene.logout(&cookie);
        scene.wait(waited);
        scene.forget();
        scene.run(&mut slow, Logout::default()).unwrap();
        assert_eq!(scene.calls(), 1 + listings);
    }
}

// spec: LIFE-18
#[test]
fn a_slow_logout_with_several_cookies_ends_what_its_session_has_become() {
    for other_is_dead in [true, false] {
        let mut scene = Scene::new();
        let (other, cookie) = (scene.login("", "bob"), scene.login("", "alice"));
        if other_is_dead {
            scene.logout(&other);
        }
        let mut slow = scene.post(&format!("{}; {cookie}", forged(&other)));
        let rotated = rotate(&mut scene, &cookie).unwrap();
        scene.wait(MINUTE);
        scene.table.0.remove(&handle(&cookie));
        scene.run(&mut slow, Logout::default()).unwrap();
        assert!(!scene.admits(&rotated));
    }
}

// spec: LIFE-18, REALM-3
#[test]
fn revoking_everyone_catches_an_anonymous_session_too() {
    let mut scene = Scene::new();
    let visitor = scene.write("", "cart");
    let latest = run_away(&mut scene, &visitor);
    assert_eq!(scene.admin(RevokeEveryone::new(vec![Shard::FIRST])), 1);
    assert!(*latest.borrow() != visitor && !scene.admits(&latest.borrow()));
    assert_eq!(holds(&scene), 1);
}

// spec: LIFE-18, REALM-3
#[test]
fn an_anonymous_session_that_a_login_has_replaced_needs_no_hold() {
    let mut scene = Scene::new();
    let visitor = scene.write("", "cart");
    scene.login(&visitor, "alice");
    assert_eq!((scene.admin(RevokeEveryone::new(vec![Shard::FIRST])), scene.table.0.len()), (1, 0));
}

/// Revokes everyone, with `scan` in place of the store's, which is told how many came before it.
fn revoke_everyone(
    scene: &mut Scene,
    mut scan: impl FnMut(&mut Scene, usize) -> Scanned,
) -> Result<usize, Error> {
    let (mut op, mut exchange) = (RevokeEveryone::new(vec![Shard::FIRST]), Exchange::default());
    let (mut reply, mut scans) = (None, 0..100);
    loop {
        let mut cx = Context::new(&scene.policy, &mut exchange, scene.now);
        reply = Some(match op.step(&mut cx, reply)? {
            Step::Done(ended) => return Ok(ended),
            Step::Run(Command::Scan(_)) => Reply::Scanned(scan(scene, scans.next().unwrap())),
            Step::Run(command) => scene.table.run(&command),
        });
    }
}

// spec: LIFE-18, REALM-3
#[test]
fn a_second_scan_spares_what_is_new_and_ends_what_the_first_did_not_reach() {
    let mut scene = Scene::new();
    let mut visitors = [(); 3].map(|()| scene.write("", "cart"));
    visitors.sort_by_key(|cookie| handle(cookie));
    let [runaway, newcomer, beyond] = visitors;
    let rotated = rotate(&mut scene, &runaway).unwrap();
    let ended = revoke_everyone(&mut scene, |scene, scans| match scans {
        0 => Scanned::new(vec![scene.record(&runaway).clone()], Some(handle(&beyond).shard())),
        _ => Scanned::new(scene.table.0.values().map(|it| it.0.clone()).collect(), None),
    });
    assert_eq!(ended.unwrap(), 2);
    assert_eq!([rotated, newcomer, beyond].map(|it| scene.admits(&it)), [false, true, false]);
}

// spec: LIFE-18, INV-12
#[test]
fn revoking_everyone_fails_if_a_server_that_knows_no_holds_keeps_a_session_ahead() {
    let (mut scene, mut scans) = (Scene::new(), 0);
    let visitor = scene.write("", "cart");
    rotate(&mut scene, &visitor).unwrap();
    let sealed = scene.record(&visitor).clone();
    let outcome = revoke_everyone(&mut scene, |_, before| {
        scans = before + 1;
        Scanned::new(vec![sealed.clone()], None)
    });
    assert_eq!((kind(outcome), scans), (Some(ErrorKind::Store), 17));
}

// spec: LIFE-18
#[test]
fn one_replacement_in_the_way_of_a_login_is_not_held() {
    let mut scene = Scene::with(|s| s.max_sessions = 1);
    let other = scene.login("", "alice");
    scene.after(2, move |scene| drop(rotate(scene, &other).unwrap()));
    scene.login("", "alice");
    assert_eq!((scene.admin(List::of_user("alice")).len(), holds(&scene)), (1, 0));
    let is_empty = |it: &Command| matches!(it, Command::LoadMany(loads) if loads.is_empty());
    assert!(!scene.commands.iter().any(is_empty));
}

// spec: LIFE-18, INV-13
#[test]
fn a_session_in_the_way_of_a_login_cannot_hold_it_off() {
    for (rival, survives) in [(Login::new("alice"), false), (Login::new("alice").pending(), true)] {
        let mut scene = Scene::with(|s| s.max_sessions = 1);
        let thief = scene.login("", rival);
        let latest = run_away(&mut scene, &thief);
        let own = scene.login("", "alice");
        assert!(scene.admits(&own) && scene.admits(&latest.borrow()) == survives);
        assert_eq!(holds(&scene), 1);
    }
}

// spec: LIFE-18
#[test]
fn an_ending_that_cannot_finish_fails() {
    let mut scene = Scene::new();
    let cookie = scene.login("", from_provider("alice"));
    let (mut op, mut exchange) =
        (RevokeProvider::new("https://id.example", "s"), Exchange::default());
    let (mut reply, mut reads) = (None, 0);
    let error = loop {
        let mut cx = Context::new(&scene.policy, &mut exchange, scene.now);
        reply = Some(match op.step(&mut cx, reply) {
            Err(error) => break error,
            Ok(Step::Done(_)) => panic!("it passed for complete"),
            // As if the session were sealed just before each deletion, and back just after.
            Ok(Step::Run(Command::Commit(_))) => Reply::Committed(Committed::Conflict),
            Ok(Step::Run(command)) => {
                reads += 1;
                assert!(reads < 2000);
                scene.table.run(&command)
            }
        });
    };
    assert_eq!((error.kind(), reads, scene.admits(&cookie)), (ErrorKind::Store, 1001, true));
}

// spec: STORE-7, USER-1
#[test]
fn a_record_that_was_sealed_during_a_listing_is_shown_for_its_successor() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    rotate(&mut scene, &cookie).unwrap();
    let listed = Reply::Listed(vec![scene.record(&cookie).clone()]);
    let mut exchange = Exchange::default();
    let step = List::of_user("alice")
        .step(&mut Context::new(&scene.policy, &mut exchange, scene.now), Some(listed));
    let Ok(Step::Done(sessions)) = step else { panic!("{step:?}") };
    assert_eq!(sessions.iter().map(|it| it.handle).collect::<Vec<_>>(), [handle(&cookie)]);
}
