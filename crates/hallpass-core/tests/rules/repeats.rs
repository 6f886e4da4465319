//! A double click: the browser drops the first response, and sends the same cookie again.

use std::cell::RefCell;
use std::rc::Rc;

use hallpass_core::ops::{Confirm, List, Replace, Revoke, RevokeProvider, RevokeUser};
use hallpass_core::{Error, ErrorKind, Exchange, Login, OnMismatch, WhenFull};

use crate::devices::{Browser, binding, offered};
use crate::holds::{holds, rotate};
use crate::key::Key;
use crate::scene::*;

const FORM: (&str, &str) = ("sec-fetch-mode", "navigate");

type Act = fn(&mut Scene, &mut Exchange) -> Result<(), Error>;

/// A step that replaces a token: what leads up to it, what it does, and who the user is afterwards.
struct Click {
    prepare: fn(&mut Scene) -> String,
    act: Act,
    user: &'static str,
}

fn alice() -> Login {
    Login::new("alice").provider("https://id.example", "s")
}

fn with_cart(scene: &mut Scene, login: Login) -> String {
    let cart = scene.write("", "cart");
    scene.login(&cart, login)
}

fn replace(
    scene: &mut Scene,
    exchange: &mut Exchange,
    how: fn(hallpass_core::Entropy) -> Replace,
) -> Result<(), Error> {
    let op = how(scene.entropy());
    scene.run(exchange, op)
}

const CONFIRM: Click = Click {
    prepare: |scene| with_cart(scene, alice().pending()),
    act: |scene, exchange| {
        let op = Confirm::new(scene.entropy());
        scene.run(exchange, op)
    },
    user: "alice",
};
const IMPERSONATE: Click = Click {
    prepare: |scene| with_cart(scene, alice()),
    act: |scene, exchange| replace(scene, exchange, |it| Replace::impersonate("bob".into(), it)),
    user: "bob",
};
const STOP: Click = Click {
    prepare: |scene| {
        let own = with_cart(scene, alice());
        click(scene, "POST /start", &own, IMPERSONATE.act).unwrap()
    },
    act: |scene, exchange| replace(scene, exchange, Replace::stop_impersonating),
    user: "alice",
};
const PROMOTE: Click = Click {
    act: |scene, exchange| scene.change_roles(exchange, &["admin"]),
    user: "alice",
    ..IMPERSONATE
};
const CLICKS: [Click; 4] = [CONFIRM, IMPERSONATE, STOP, PROMOTE];

/// The new cookie, if the click gets one.
fn click(scene: &mut Scene, line: &str, cookie: &str, act: Act) -> Option<String> {
    let mut exchange = scene.request(line, &[("cookie", cookie), FORM]);
    act(scene, &mut exchange).ok()?;
    scene.cookie(exchange)
}

impl Click {
    /// The old cookie, and the one that the first click got.
    fn once(&self, scene: &mut Scene) -> (String, String) {
        let old = (self.prepare)(scene);
        let first = self.send(scene, &old).unwrap();
        (old, first)
    }

    fn send(&self, scene: &mut Scene, cookie: &str) -> Option<String> {
        click(scene, "POST /step", cookie, self.act)
    }
}

fn sessions(scene: &mut Scene) -> usize {
    scene.admin(List::of_user("alice")).len()
}

// spec: LIFE-19, LIFE-20, INV-7
#[test]
fn each_click_gives_a_working_session_with_the_data_from_before() {
    for (step, cap) in CLICKS.iter().flat_map(|step| [(step, 1), (step, 2)]) {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (cap, WhenFull::Reject));
        let (old, first) = step.once(&mut scene);
        let (keys, until) = (scene.keys(&first), scene.record(&first).until);
        scene.write(&first, "later");
        scene.wait(10 * SECOND - TICK);
        scene.forget();
        let second = step.send(&mut scene, &old).unwrap();
        assert_eq!((scene.events.len(), scene.revoking().pop()), (1, Some(true)));
        assert_eq!((scene.user(&second).as_deref(), scene.keys(&second)), (Some(step.user), keys));
        assert_eq!((scene.record(&second).until, sessions(&mut scene)), (until, cap as usize));

        // The first click's session, which nobody has, keeps no login out.
        scene.logout(&second);
        (0..cap).for_each(|_| drop(scene.login("", "alice")));
    }
}

// spec: LIFE-20
#[test]
fn clicks_that_overlap_at_any_step_both_work() {
    for (step, calls) in CLICKS.iter().flat_map(|step| (0..6).map(move |calls| (step, calls))) {
        let mut scene = Scene::new();
        let (old, first) = step.once(&mut scene);
        let (act, rival) = (step.act, Rc::new(RefCell::new(None)));
        for cookie in [(step.prepare)(&mut scene), old] {
            let (same, theirs) = (cookie.clone(), rival.clone());
            scene.after(calls, move |scene| {
                drop(theirs.replace(click(scene, "POST /step", &same, act)))
            });
            let own = step.send(&mut scene, &cookie).unwrap();
            while rival.borrow().is_none() {
                assert!(scene.admits(&first));
            }
            assert!(scene.admits(&own) && scene.admits(&rival.take().unwrap()));
        }
    }
}

// spec: LIFE-19, LIFE-10
#[test]
fn the_old_token_is_good_for_the_same_request_alone_and_writes_nothing() {
    for step in &CLICKS {
        let mut scene = Scene::with(|s| s.renew_every = Some(SECOND));
        let (old, _) = step.once(&mut scene);
        scene.wait(SECOND);
        for (line, cookie, agent) in [
            ("POST /other", &old, None),
            ("DELETE /step", &old, None),
            ("GET /step", &old, None),
            ("POST /step", &forged(&old), None),
            ("POST /step", &old, Some(("user-agent", "curl/8"))),
        ] {
            let headers: Vec<_> = [("cookie", &**cookie)].into_iter().chain(agent).collect();
            assert_eq!(scene.request(line, &headers).handle(), None, "{line}");
        }
        let mut repeat = scene.request("POST /step?again", &[("cookie", &old)]);
        assert_eq!((repeat.handle(), scene.set_cookie(repeat.clone())), (Some(handle(&old)), None));
        assert!(scene.run(&mut repeat.clone(), RevokeUser::others()).is_err());
        assert_eq!(kind(scene.set(&mut repeat, "k", Some("1"))), Some(ErrorKind::Ended));
    }
}

// spec: LIFE-20
#[test]
fn a_repeat_makes_nothing_but_what_the_first_request_made() {
    let others: [(Act, Act); 6] = [
        (PROMOTE.act, |scene, exchange| scene.change_roles(exchange, &["root"])),
        (IMPERSONATE.act, |scene, it| {
            replace(scene, it, |it| Replace::impersonate("eve".into(), it))
        }),
        (|scene, it| scene.change_roles(it, &[]), |scene, it| replace(scene, it, Replace::rotate)),
        (|scene, it| replace(scene, it, Replace::rotate), |scene, it| scene.change_roles(it, &[])),
        // That would be a fresh login without a password.
        (|scene, it| scene.sign_in(it, "alice"), |scene, it| scene.change_roles(it, &[])),
        (|scene, it| scene.sign_in(it, "bob"), |scene, it| scene.change_roles(it, &[])),
    ];
    for (n, (first, second)) in others.into_iter().enumerate() {
        let mut scene = Scene::new();
        let old = scene.login("", "alice");
        let mut slow = scene.request("POST /step", &[("cookie", &old)]);
        click(&mut scene, "POST /step", &old, first).unwrap();
        assert_eq!(click(&mut scene, "POST /step", &old, second), None, "pair {n}");
        assert_eq!(kind(second(&mut scene, &mut slow)), Some(ErrorKind::Ended), "pair {n}");
        let is_admitted = scene.request("POST /step", &[("cookie", &old)]).user().is_some();
        assert_eq!(is_admitted, ![3, 5].contains(&n), "pair {n}");
    }
    let mut scene = Scene::new();
    let old = (CONFIRM.prepare)(&mut scene);
    click(&mut scene, "POST /step", &old, |scene, it| scene.sign_in(it, alice().pending()))
        .unwrap();
    assert_eq!(CONFIRM.send(&mut scene, &old), None);
}

// spec: LIFE-9, LIFE-19
#[test]
fn a_scripts_role_change_is_not_repeated() {
    let mut scene = Scene::new();
    let old = scene.login("", "alice");
    let [mut first, mut second] = [(); 2].map(|()| scene.post(&old));
    scene.change_roles(&mut first, &["admin"]).unwrap();
    assert_eq!(kind(scene.change_roles(&mut second, &["admin"])), Some(ErrorKind::Ended));
}

// spec: LIFE-19, LIFE-20, INV-9
#[test]
fn whatever_ends_the_first_clicks_session_ends_the_repeat_at_any_step() {
    let ends: [Happening; 4] = [
        Scene::logout,
        |scene, cookie| drop(rotate(scene, cookie).unwrap()),
        |scene, _| assert_eq!(scene.admin(RevokeUser::all("alice")), 1),
        |scene, _| scene.wait(10 * SECOND),
    ];
    for (step, (n, end)) in
        CLICKS.iter().flat_map(|it| ends.into_iter().enumerate().map(move |end| (it, end)))
    {
        // A commit carries the time at which it was made.
        for calls in 0..if n == 3 { 3 } else { 5 } {
            let mut scene = Scene::new();
            let (old, first) = step.once(&mut scene);
            scene.after(calls, move |scene| end(scene, &first));
            assert_eq!(step.send(&mut scene, &old), None, "end {n} after {calls} calls");
            assert_eq!(scene.request("POST /step", &[("cookie", &old)]).handle(), None);
        }
    }
}

// spec: LIFE-19, LIFE-20
#[test]
fn the_end_of_any_clicks_session_is_final_whatever_follows_it() {
    let ends: [Happening; 3] = [
        Scene::logout,
        |scene, cookie| drop(rotate(scene, cookie).unwrap()),
        // A password alone links a pending login to the old token.
        |scene, _| assert_eq!(scene.admin(RevokeUser::all("alice")), 2),
    ];
    for (step, end) in CLICKS.iter().flat_map(|step| ends.map(|end| (step, end))) {
        let mut scene = Scene::new();
        let (old, first) = step.once(&mut scene);
        step.send(&mut scene, &old).unwrap();
        let mut slow = scene.request("POST /step", &[("cookie", &old)]);
        end(&mut scene, &first);
        assert_eq!(kind((step.act)(&mut scene, &mut slow)), Some(ErrorKind::Ended));
        assert_eq!(scene.request("POST /step", &[("cookie", &old)]).handle(), None);
        scene.login(&old, alice().pending());
        assert_eq!(scene.request("POST /step", &[("cookie", &old)]).handle(), None);
    }
    // A twin that has only made way for the next one has not ended.
    let mut scene = Scene::with(|s| s.max_sessions = 1);
    let old = (STOP.prepare)(&mut scene);
    assert_eq!((0..3).filter_map(|_| STOP.send(&mut scene, &old)).count(), 3);
}

// spec: LIFE-19, BIND-1
#[test]
fn a_repeat_from_another_client_is_reported() {
    let mut scene = Scene::with(|s| s.on_user_agent_mismatch = OnMismatch::Report);
    let (old, _) = PROMOTE.once(&mut scene);
    scene.forget();
    let repeat = scene.request("POST /step", &[("cookie", &old), ("user-agent", "curl/8")]);
    assert!(repeat.user().is_some());
    assert_eq!(scene.happened(), ["Mismatch { binding: UserAgent, action: Report }"]);
}

// spec: LIFE-20, INV-5
#[test]
fn a_second_click_costs_the_first_no_write() {
    /// Writes before each of the first click's calls, and clicks once that has sealed the record.
    fn hound(scene: &mut Scene, old: String, act: Act) {
        if scene.record(&old).sealed {
            return drop(click(scene, "POST /step", &old, act).unwrap());
        }
        let key = scene.keys(&old).len().to_string();
        scene.write(&old, &key);
        scene.after(0, move |scene| hound(scene, old, act));
    }
    for Click { prepare, act, .. } in [CONFIRM, PROMOTE] {
        let mut scene = Scene::new();
        let old = prepare(&mut scene);
        let mut first = scene.request("POST /step", &[("cookie", &old), FORM]);
        let same = old.clone();
        scene.after(0, move |scene| hound(scene, same, act));
        act(&mut scene, &mut first).unwrap();
        let (first, written) = (scene.cookie(first).unwrap(), scene.record(&old).data.clone());
        assert!(written.get("1").is_some() && sessions(&mut scene) == 2);
        assert_eq!(scene.record(&first).data, written);
    }
}

// spec: LIFE-18, LIFE-20
#[test]
fn a_held_lineage_gets_no_twin() {
    fn await_hold(scene: &mut Scene, old: String) {
        if holds(scene) == 0 {
            return scene.after(0, move |scene| await_hold(scene, old));
        }
        // It would try for as long as the store lets it.
        scene.fail_after(20);
        assert_eq!(PROMOTE.send(scene, &old), None);
    }
    let mut scene = Scene::new();
    let first = scene.login("", "alice");
    let old = (0..5).fold(first.clone(), |it, _| rotate(&mut scene, &it).unwrap());
    PROMOTE.send(&mut scene, &old).unwrap();
    await_hold(&mut scene, old);
    scene.logout(&first);
    assert_eq!((holds(&scene), sessions(&mut scene)), (1, 0));
}

// spec: LIFE-18, LIFE-20
#[test]
fn a_twin_made_as_the_old_record_expires_is_ended_too() {
    for step in &CLICKS {
        let mut scene = Scene::new();
        let (other, (old, _)) = (scene.login("", "alice"), step.once(&mut scene));
        let (same, act) = (old.clone(), step.act);
        scene.wait(10 * SECOND - TICK);
        scene.after(2, move |scene| {
            click(scene, "POST /step", &same, act).unwrap();
            scene.wait(TICK);
            scene.table.0.remove(&handle(&same));
        });
        assert_eq!(scene.admin(Revoke::of_user("alice", handle(&old))), 2);
        assert!(scene.admits(&other) && sessions(&mut scene) == 1);
    }
}

// spec: LIFE-12, LIFE-20, PROV-2, INV-12
#[test]
fn no_repeat_slips_past_a_logout_or_a_revocation() {
    let ends: [Happening; 3] = [
        Scene::logout,
        |scene, old| assert!(scene.admin(Revoke::of_user("alice", handle(old))) > 0),
        |scene, _| assert!(scene.admin(RevokeProvider::new("https://id.example", "s")) > 0),
    ];
    for (step, end) in CLICKS.iter().flat_map(|step| ends.map(|end| (step, end))) {
        for calls in 0..6 {
            let mut scene = Scene::new();
            let (other, (old, _)) = (scene.login("", "alice"), step.once(&mut scene));
            let (same, act) = (old.clone(), step.act);
            scene.after(calls, move |scene| drop(click(scene, "POST /step", &same, act)));
            end(&mut scene, &old);
            assert!(scene.admits(&other) && sessions(&mut scene) == 1, "after {calls} calls");
        }
    }
}

// spec: PROV-2, LIFE-18
#[test]
fn a_providers_logout_holds_what_keeps_being_repeated_and_spares_a_later_login() {
    let mut scene = Scene::new();
    let ((old, _), later) = (STOP.once(&mut scene), Rc::new(RefCell::new(String::new())));
    let cookie = later.clone();
    scene.after(2, move |scene| {
        STOP.send(scene, &old).unwrap();
        cookie.replace(scene.login("", alice()));
        // Between the hold and the twin's deletion. It would try for as long as the store lets it.
        scene.after(2, move |scene| {
            scene.fail_after(20);
            assert_eq!((holds(scene), STOP.send(scene, &old)), (1, None));
        });
    });
    assert_eq!(scene.admin(RevokeProvider::new("https://id.example", "s")), 2);
    assert!(holds(&scene) == 1 && scene.admits(&later.borrow()));
}

// spec: LIFE-19, LIFE-18
#[test]
fn sixteen_clicks_are_the_most_and_their_twins_hold_no_login_up() {
    let mut scene = Scene::new();
    let old = (STOP.prepare)(&mut scene);
    assert_eq!((0..20).filter_map(|_| STOP.send(&mut scene, &old)).count(), 16);
    scene.policy = policy(|s| s.max_sessions = 1).unwrap();
    scene.login("", "alice");
    assert_eq!((sessions(&mut scene), holds(&scene)), (1, 0));
}

// spec: LIFE-19, HTTP-12
#[test]
fn a_login_form_with_a_token_can_be_sent_twice_unless_it_was_rotated() {
    let login: Act = |scene, exchange| scene.sign_in(exchange, "alice");
    let rotation: Act = |scene, exchange| replace(scene, exchange, Replace::rotate);
    for (act, is_final) in [(login, false), (rotation, true)] {
        let mut scene = Scene::new();
        let (cart, entropy) = (scene.write("", "cart"), scene.entropy());
        let token = scene.open(&cart).form_token(&entropy).unwrap();
        let new = click(&mut scene, "POST /login", &cart, act).unwrap();
        for line in ["POST /login", "POST /other"] {
            let repeat = scene.request(line, &[("cookie", &cart)]);
            let sees_cart = repeat.data().is_some_and(|data| data.get("cart").is_some());
            assert_eq!(repeat.verify_form_token(&token).is_err(), is_final);
            assert_eq!(sees_cart, !is_final && line == "POST /login");
        }
        assert!(scene.post(&format!("{cart}; {new}")).verify_form_token(&token).is_err());
        let guest = scene.write("", "other").replace("Host-", "Host-guest-");
        let second = click(&mut scene, "POST /login", &format!("{cart}; {guest}"), login).unwrap();
        assert!(is_final || scene.keys(&second) == ["cart"]);
        scene.wait(10 * SECOND);
        assert!(scene.post(&cart).verify_form_token(&token).is_err());
    }
}

// spec: LIFE-20, DEV-1, DEV-3
#[test]
fn a_twin_is_bound_as_the_first_clicks_session_is() {
    // The challenge of the dropped response is made again, and one that the browser has is not.
    let mut scene = binding();
    let (old, first) = CONFIRM.once(&mut scene);
    let mut exchange = scene.open(&first);
    scene.offer_binding(&mut exchange).unwrap();
    let (own, _) = offered(&mut scene);
    PROMOTE.send(&mut scene, &own).unwrap();
    for (step, old, is_offered) in [(CONFIRM, &old, true), (PROMOTE, &own, false)] {
        let second = step.send(&mut scene, old).unwrap();
        let mut exchange = scene.open(&second);
        assert_eq!(scene.offer_binding(&mut exchange).is_some(), is_offered);
    }

    let old = scene.login("", "alice");
    let first = PROMOTE.send(&mut scene, &old).unwrap();
    let mut repeat = scene.request("POST /step", &[("cookie", &old)]);
    assert_eq!(scene.offer_binding(&mut repeat), None);
    let mut exchange = scene.open(&first);
    let jwt = Key::new(1).sign(&scene.offer_binding(&mut exchange).unwrap());
    let proof = scene.device("register", &first, &jwt).proof.unwrap();
    let second = PROMOTE.send(&mut scene, &old).unwrap();
    assert!(scene.open(&format!("{second}; {proof}")).is_device_bound());

    let browser = Browser::bound(&mut scene);
    scene.wait(MINUTE);
    PROMOTE.send(&mut scene, &browser.cookies()).unwrap();
    assert_eq!(PROMOTE.send(&mut scene, &browser.session), None);
    assert!(PROMOTE.send(&mut scene, &browser.cookies()).is_some());
}

// spec: DEV-2, LIFE-20
#[test]
fn a_registration_that_two_clicks_overtake_binds_the_second() {
    let mut scene = binding();
    let (old, challenge) = offered(&mut scene);
    let [_, second] = [(); 2].map(|()| PROMOTE.send(&mut scene, &old).unwrap());
    let proof = scene.device("register", &old, &Key::new(1).sign(&challenge)).proof.unwrap();
    assert!(scene.open(&format!("{second}; {proof}")).is_device_bound());
}

// spec: LIFE-20
#[test]
fn at_the_cap_a_click_that_a_later_one_has_overtaken_takes_nothing_from_it() {
    for (step, cap) in CLICKS.iter().flat_map(|step| [(step, 1), (step, 3)]) {
        let mut scene = Scene::with(|s| s.max_sessions = cap);
        let old = (step.prepare)(&mut scene);
        let [mut first, mut second, mut third] = [(); 3].map(|()| {
            scene.wait(TICK);
            scene.request("POST /step", &[("cookie", &old), FORM])
        });
        (step.act)(&mut scene, &mut first).unwrap();
        (step.act)(&mut scene, &mut third).unwrap();
        scene.wait(SECOND);
        let outcome = kind((step.act)(&mut scene, &mut second));
        assert_eq!(outcome, (cap == 1).then_some(ErrorKind::Ended));
        assert_eq!(scene.set_cookie(second).is_some(), cap > 1);
        let kept = scene.cookie(third).unwrap();
        assert!(scene.admits(&kept) && sessions(&mut scene) == cap as usize);
    }
}

// spec: LIFE-20
#[test]
fn at_the_cap_a_click_that_saw_the_first_is_the_later_whatever_its_clock_says() {
    for step in &CLICKS {
        let mut scene = Scene::with(|s| s.max_sessions = 1);
        let (old, behind) = ((step.prepare)(&mut scene), scene.now);
        scene.wait(SECOND);
        step.send(&mut scene, &old).unwrap();
        scene.now = behind;
        let second = step.send(&mut scene, &old).unwrap();
        assert!(scene.admits(&second));
    }
}

// spec: LIFE-19, LIFE-20
#[test]
fn at_the_cap_a_third_click_works_wherever_the_second_comes_between() {
    for (step, calls) in CLICKS.iter().flat_map(|step| (0..5).map(move |calls| (step, calls))) {
        let mut scene = Scene::with(|s| s.max_sessions = 1);
        let (old, _) = step.once(&mut scene);
        let (same, act) = (old.clone(), step.act);
        scene.after(calls, move |scene| drop(click(scene, "POST /step", &same, act).unwrap()));
        let third = step.send(&mut scene, &old).unwrap();
        assert!(scene.admits(&third) && sessions(&mut scene) == 1, "after {calls} calls");
    }
}
