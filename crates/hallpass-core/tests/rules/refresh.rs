//! The lease on a value, and reloading.

use hallpass_core::ops::{
    Claim, Claimed, Context, Lease, Operation, Reload, Replace, RevokeUser, Step, Tend,
};
use hallpass_core::store::{Command, Reply, Written};
use hallpass_core::{Error, ErrorKind, Exchange, Login};

use crate::endings::rotate;
use crate::identity::{impersonate, replace};
use crate::scene::*;

fn signed_in(mut scene: Scene) -> (Scene, String) {
    let cookie = scene.login("", "alice");
    scene.write(&cookie, "token");
    (scene, cookie)
}

fn scenes() -> [(Scene, String); 2] {
    [Scene::new(), Scene::encrypted(encryption(&[1]))].map(signed_in)
}

fn claim(scene: &mut Scene, exchange: &mut Exchange) -> Result<Claimed, Error> {
    let entropy = scene.entropy();
    let op = Claim::new(&scene.policy, exchange, "token", Some(b"1".into()), entropy)?;
    scene.run(exchange, op)
}

fn try_claim(scene: &mut Scene, cookie: &str) -> Claimed {
    let mut exchange = scene.open(cookie);
    claim(scene, &mut exchange).unwrap()
}

struct Holder(Exchange, Lease);

impl Holder {
    fn new(scene: &mut Scene, cookie: &str) -> Self {
        let mut exchange = scene.open(cookie);
        let Ok(Claimed::Won(lease)) = claim(scene, &mut exchange) else { panic!("it is taken") };
        Self(exchange, lease)
    }

    fn extend(&mut self, scene: &mut Scene) {
        let op = Tend::extend(self.1.clone(), &scene.entropy());
        self.1 = scene.run(&mut self.0, op).unwrap();
    }

    fn store(&mut self, scene: &mut Scene) -> Result<Lease, Error> {
        let op = Tend::store(self.1.clone(), b"2", &scene.entropy());
        scene.run(&mut self.0, op)
    }
}

/// All of a session's data, with any lease.
fn data(scene: &mut Scene, cookie: &str) -> String {
    let exchange = scene.open(cookie);
    let data = exchange.data().unwrap();
    data.iter().map(|(key, value)| format!("{key}={}", value.escape_ascii())).collect()
}

/// Each gives the cookie that the browser has afterwards.
const REPLACEMENTS: [fn(&mut Scene, &str) -> String; 5] = [
    |scene, cookie| scene.promote(cookie),
    |scene, cookie| scene.login(cookie, "alice"),
    |scene, cookie| replace(scene, cookie, Replace::rotate).unwrap().unwrap(),
    |scene, cookie| {
        let next = scene.login(cookie, "alice");
        scene.promote(&next)
    },
    |scene, cookie| {
        scene.login(cookie, "alice");
        scene.login(cookie, "alice")
    },
];

// spec: FRESH-1
#[test]
fn of_two_claims_at_most_one_wins_at_any_step() {
    for (calls, finishes) in (0..3).flat_map(|calls| [(calls, false), (calls, true)]) {
        for (mut scene, cookie) in scenes() {
            let (mut exchange, copy) = (scene.open(&cookie), cookie.clone());
            let rival = std::rc::Rc::new(std::cell::Cell::new(false));
            let won = rival.clone();
            scene.after(calls, move |scene| {
                let mut exchange = scene.open(&copy);
                let Ok(Claimed::Won(lease)) = claim(scene, &mut exchange) else { return };
                won.set(true);
                if finishes {
                    Holder(exchange, lease).store(scene).unwrap();
                }
            });
            match claim(&mut scene, &mut exchange).unwrap() {
                Claimed::Won(_) => assert!(!rival.get()),
                Claimed::Taken => assert!(rival.get() && !finishes),
                Claimed::Changed(value) => {
                    assert_eq!(
                        (value.unwrap(), data(&mut scene, &cookie)),
                        (b"2".into(), "token=2".into())
                    );
                }
            }
        }
    }
}

// spec: FRESH-1
#[test]
fn only_a_signed_in_session_has_leases_and_the_app_cannot_write_one() {
    let (mut scene, cookie) = signed_in(Scene::new());
    for nobody in [scene.write("", "token"), scene.login("", Login::new("bob").pending())] {
        let mut exchange = scene.open(&nobody);
        assert_eq!(kind(claim(&mut scene, &mut exchange)), Some(ErrorKind::NoLogin));
    }
    let (mut exchange, lease) = (scene.post(&cookie), "\0hallpass.lease/token");
    assert_eq!(kind(scene.set(&mut exchange, lease, None)), Some(ErrorKind::Invalid));
    assert_eq!(kind(exchange.refreshable(&scene.policy, lease)), Some(ErrorKind::Invalid));
    let long = "k".repeat(257);
    assert_eq!(kind(exchange.refreshable(&scene.policy, &long)), Some(ErrorKind::TooLarge));
}

// spec: FRESH-2, FRESH-4
#[test]
fn a_lease_lasts_while_it_is_extended_and_eight_seconds_more() {
    for (mut scene, cookie) in scenes() {
        let mut holder = Holder::new(&mut scene, &cookie);
        let active = scene.record(&cookie).active;
        for _ in 0..30 {
            scene.wait(Lease::EXTEND_EVERY);
            holder.extend(&mut scene);
        }
        assert_eq!(scene.record(&cookie).active, active);
        scene.wait(8 * SECOND - TICK);
        assert_eq!(try_claim(&mut scene, &cookie), Claimed::Taken);
        scene.wait(TICK);
        let next = Holder::new(&mut scene, &cookie);
        // The old holder can neither take it back nor give it up.
        let (before, op) =
            (data(&mut scene, &cookie), Tend::release(holder.1.clone(), &scene.entropy()));
        holder.extend(&mut scene);
        scene.run(&mut holder.0, op).unwrap();
        assert_eq!(data(&mut scene, &cookie), before);
        let op = Tend::release(next.1, &scene.entropy());
        scene.run(&mut holder.0, op).unwrap();
        assert_eq!(data(&mut scene, &cookie), "token=1");
    }
}

// spec: FRESH-3
#[test]
fn the_result_reaches_the_session_whenever_its_token_is_replaced() {
    for (how, calls) in REPLACEMENTS.into_iter().flat_map(|it| (0..2).map(move |n| (it, n))) {
        for (mut scene, cookie) in scenes() {
            let mut holder = Holder::new(&mut scene, &cookie);
            let (send, new) = std::sync::mpsc::channel();
            scene.after(calls, move |scene| send.send(how(scene, &cookie)).unwrap());
            holder.store(&mut scene).unwrap();
            assert_eq!(data(&mut scene, &new.try_recv().unwrap()), "token=2");
        }
    }
}

// spec: FRESH-2, FRESH-3
#[test]
fn a_slow_holder_follows_the_session_long_after_the_old_token_has_gone() {
    for (how, extends) in REPLACEMENTS.into_iter().flat_map(|it| [(it, true), (it, false)]) {
        for (mut scene, cookie) in scenes() {
            let mut holder = Holder::new(&mut scene, &cookie);
            let (other, new) = (scene.login("", "alice"), how(&mut scene, &cookie));
            scene.write(&other, "token");
            for _ in 0..10 {
                scene.wait(Lease::EXTEND_EVERY);
                if extends {
                    holder.extend(&mut scene);
                    assert_eq!(try_claim(&mut scene, &new), Claimed::Taken);
                }
            }
            holder.store(&mut scene).unwrap();
            assert_eq!([data(&mut scene, &new), data(&mut scene, &other)], ["token=2", "token=1"]);
        }
    }
}

// spec: FRESH-3
#[test]
fn the_result_is_there_for_a_second_click_and_after_an_impersonation() {
    for (mut scene, cookie) in scenes() {
        let mut holder = Holder::new(&mut scene, &cookie);
        scene.login(&cookie, "alice");
        holder.store(&mut scene).unwrap();
        let second = scene.login(&cookie, "alice");
        assert_eq!(data(&mut scene, &second), "token=2");
    }
    for (mut scene, cookie) in scenes() {
        let mut holder = Holder::new(&mut scene, &cookie);
        let acting = impersonate(&mut scene, &cookie, "bob");
        holder.store(&mut scene).unwrap();
        assert_eq!(scene.keys(&acting), [""; 0]);
        let own = replace(&mut scene, &acting, Replace::stop_impersonating).unwrap().unwrap();
        assert_eq!(data(&mut scene, &own), "token=2");
    }
}

// spec: FRESH-3
#[test]
fn storing_can_be_tried_again_and_leaves_what_the_app_has_changed() {
    for calls in 0..2 {
        let (mut scene, cookie) = signed_in(Scene::new());
        let mut holder = Holder::new(&mut scene, &cookie);
        let new = scene.promote(&cookie);
        scene.fail_after(calls);
        assert_eq!(kind(holder.store(&mut scene)), Some(ErrorKind::Store));
        holder.store(&mut scene).unwrap();
        assert_eq!(data(&mut scene, &new), "token=2");
    }
    for (value, left) in [(None, ""), (Some("7"), "token=7")] {
        let (mut scene, cookie) = signed_in(Scene::new());
        let (mut holder, mut other) = (Holder::new(&mut scene, &cookie), scene.post(&cookie));
        scene.set(&mut other, "token", value).unwrap();
        holder.store(&mut scene).unwrap();
        assert_eq!(data(&mut scene, &cookie), left);
    }
}

// spec: FRESH-4, INV-1
#[test]
fn a_logout_wins_and_another_user_gets_nothing() {
    let ends: [Happening; 3] = [
        |scene, cookie| scene.logout(cookie),
        |scene, _| assert!(scene.admin(RevokeUser::all("alice")) > 0),
        |scene, cookie| drop(scene.login(cookie, "bob")),
    ];
    for (end, calls) in ends.into_iter().flat_map(|end| [(end, 0), (end, 1)]) {
        let (mut scene, cookie) = signed_in(Scene::new());
        let (mut holder, copy) = (Holder::new(&mut scene, &cookie), cookie.clone());
        scene.after(calls, move |scene| end(scene, &copy));
        assert_eq!(kind(holder.store(&mut scene)), Some(ErrorKind::Ended));
        assert!(!scene.admits(&cookie));
        assert!(scene.table.0.values().all(|it| it.0.data.get("token").is_none()));
    }
}

// spec: FRESH-7
#[test]
fn a_reload_shows_the_latest_values_and_is_no_activity() {
    for (mut scene, cookie) in scenes() {
        let mut exchange = scene.open(&cookie);
        scene.write(&cookie, "later");
        let active = scene.record(&cookie).active;
        scene.wait(MINUTE);
        scene.run(&mut exchange, Reload).unwrap();
        assert!(exchange.data().unwrap().get("later").is_some());
        assert_eq!(scene.record(&cookie).active, active);
        rotate(&mut scene, &cookie);
        assert_eq!(kind(scene.run(&mut exchange, Reload)), Some(ErrorKind::Ended));
        assert_eq!(exchange.user(), None);
        assert_eq!(kind(scene.run(&mut exchange, Reload)), Some(ErrorKind::Ended));

        let mut nobody = scene.open("");
        scene.forget();
        scene.run(&mut nobody, Reload).unwrap();
        assert_eq!(scene.calls(), 0);
    }
}

// spec: FRESH-7, LIFE-19
#[test]
fn a_second_click_that_reloads_keeps_its_session() {
    let (mut scene, cookie) = signed_in(Scene::new());
    let mut first = scene.post(&cookie);
    scene.sign_in(&mut first, "alice").unwrap();
    let mut second = scene.post(&cookie);
    scene.run(&mut second, Reload).unwrap();
    assert!(second.user().is_some());
}

// spec: FRESH-6
#[test]
fn a_waiter_whose_token_is_replaced_gets_the_result_but_no_lease() {
    let (mut scene, cookie) = signed_in(Scene::new());
    let (mut holder, mut waiter) = (Holder::new(&mut scene, &cookie), scene.open(&cookie));
    scene.promote(&cookie);
    assert_eq!(claim(&mut scene, &mut waiter).unwrap(), Claimed::Taken);
    holder.store(&mut scene).unwrap();
    let changed = claim(&mut scene, &mut waiter).unwrap();
    assert_eq!(changed, Claimed::Changed(Some(b"2".into())));
    assert_eq!(format!("{changed:?} {:?}", holder.1), "Changed Lease { key: \"token\", .. }");
    let bob = scene.login("", "bob");
    let epochs =
        [&scene.open(&bob), &waiter].map(|it| it.refreshable(&scene.policy, "token").unwrap().0);
    for (session, shown) in epochs.into_iter().zip([b"1", b"2"]) {
        waiter.refreshed(session, "token", Some(b"2".into()));
        assert_eq!(waiter.refreshable(&scene.policy, "token").unwrap().1.unwrap(), shown);
    }

    for (user, calls) in [("alice", 0), ("alice", 1), ("bob", 0)] {
        let (mut scene, cookie) = signed_in(Scene::new());
        let mut waiter = scene.open(&cookie);
        scene.after(calls, move |scene| drop(scene.login(&cookie, user)));
        assert_eq!(kind(claim(&mut scene, &mut waiter)), Some(ErrorKind::Ended));
    }
}

// spec: FRESH-3
#[test]
fn a_result_overwrites_neither_a_late_change_nor_another_holders_session() {
    let (mut scene, cookie) = signed_in(Scene::new());
    let (mut holder, mut other) = (Holder::new(&mut scene, &cookie), scene.post(&cookie));
    scene.after(1, move |scene| assert!(scene.set(&mut other, "token", Some("7")).is_ok()));
    holder.store(&mut scene).unwrap();
    assert_eq!(data(&mut scene, &cookie), "token=7");

    let (mut scene, cookie) = signed_in(Scene::new());
    let mut late = Holder::new(&mut scene, &cookie);
    scene.wait(8 * SECOND);
    Holder::new(&mut scene, &cookie);
    let new = rotate(&mut scene, &cookie).unwrap();
    assert_eq!(kind(late.store(&mut scene)), Some(ErrorKind::Ended));
    assert!(data(&mut scene, &new).contains("token=1"));
}

// spec: DATA-5
#[test]
fn a_lease_and_a_result_keep_to_the_limits() {
    let (mut scene, cookie) =
        signed_in(Scene::with(|s| (s.limits.keys, s.limits.key_bytes) = (1, 65_535)));
    let mut exchange = scene.open(&cookie);
    assert_eq!(kind(claim(&mut scene, &mut exchange)), Some(ErrorKind::TooLarge));
    let fits =
        [65_519, 65_520].map(|n| exchange.refreshable(&scene.policy, &"k".repeat(n)).is_ok());
    assert_eq!(fits, [true, false]);

    let places: [Happening; 3] = [
        |_, _| {},
        |scene, cookie| drop(scene.promote(cookie)),
        |scene, cookie| drop(impersonate(scene, cookie, "bob")),
    ];
    for (place, length) in places.into_iter().flat_map(|it| [(it, 195), (it, 196)]) {
        let (mut scene, cookie) =
            signed_in(Scene::with(|s| (s.limits.keys, s.limits.data_bytes) = (2, 200)));
        let mut holder = Holder::new(&mut scene, &cookie);
        place(&mut scene, &cookie);
        holder.extend(&mut scene);
        let op = Tend::store(holder.1, &vec![b'1'; length], &scene.entropy());
        let refusal = kind(scene.run(&mut holder.0, op));
        assert_eq!(refusal, (length > 195).then_some(ErrorKind::TooLarge));
        let longest =
            scene.table.0.values().filter_map(|it| it.0.data.get("token")).map(<[u8]>::len);
        assert!(longest.max() <= Some(195));
    }
}

#[test]
fn tending_gives_up_after_a_thousand_lost_races() {
    let (mut scene, cookie) = signed_in(Scene::new());
    let Holder(mut exchange, lease) = Holder::new(&mut scene, &cookie);
    let (mut op, mut reply, mut writes) = (Tend::extend(lease, &scene.entropy()), None, 0);
    let mut cx = Context::new(&scene.policy, &mut exchange, scene.now, &|| Ok(1));
    while let Ok(Step::Run(command)) = op.step(&mut cx, reply)
        && writes < 2000
    {
        writes += usize::from(matches!(command, Command::Write(_)));
        reply = Some(match command {
            Command::Write(_) => Reply::Written(Written::Differs(None)),
            read => scene.table.run(&read),
        });
    }
    assert_eq!(writes, 1000);
}

// spec: FRESH-4, ID-5
#[test]
fn a_first_value_is_not_stored_for_an_impersonation_that_has_just_stopped() {
    let (mut scene, own) = signed_in(Scene::new());
    let mut exchange = scene.post(&own);
    let start = Replace::impersonate("bob".into(), scene.entropy());
    scene.run(&mut exchange, start).unwrap();
    let entropy = scene.entropy();
    let claim = Claim::new(&scene.policy, &exchange, "token", None, entropy).unwrap();
    let Ok(Claimed::Won(lease)) = scene.run(&mut exchange, claim) else { panic!("it is taken") };
    let acting = scene.cookie(exchange.clone()).unwrap();
    scene.after(1, move |scene| drop(replace(scene, &acting, Replace::stop_impersonating)));
    assert_eq!(kind(Holder(exchange, lease).store(&mut scene)), Some(ErrorKind::Ended));
    assert_eq!(scene.record(&own).data.iter().count(), 1);
}
