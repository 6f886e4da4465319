//! A double click: the browser drops the first response, and sends the same cookie again.

use std::cell::RefCell;
use std::rc::Rc;

use hallpass_core::ops::{
    Confirm, GiveUp, List, Logout, Replace, Revoke, RevokeProvider, RevokeUser, Stored, WriteData,
};
use hallpass_core::store::{Command, Reply};
use hallpass_core::{Error, ErrorKind, Exchange, Login, OnMismatch, WhenFull};

use crate::devices::{Browser, binding, offered};
use crate::endings::rotate;
use crate::key::Key;
use crate::scene::*;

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
const VERIFY: Click = Click {
    act: |scene, exchange| replace(scene, exchange, |it| Replace::record_factor("code", it)),
    ..PROMOTE
};
const LOGIN_AGAIN: Click =
    Click { act: |scene, exchange| scene.sign_in(exchange, alice()), ..PROMOTE };
const CONFIRM_BESIDE: Click = Click {
    prepare: |scene| {
        let own = with_cart(scene, alice());
        let mut exchange = scene.post(&own);
        scene.sign_in(&mut exchange, alice().pending()).map(|()| own).unwrap()
    },
    ..CONFIRM
};
/// A handler that gets a new token twice.
const TWICE: Click = Click {
    act: |scene, exchange| {
        (CONFIRM.act)(scene, exchange).and_then(|()| (PROMOTE.act)(scene, exchange))
    },
    ..CONFIRM
};
const CLICKS: [Click; 8] =
    [CONFIRM, IMPERSONATE, STOP, PROMOTE, VERIFY, LOGIN_AGAIN, CONFIRM_BESIDE, TWICE];

/// These start another record, from a visitor's token, another user's, and one that has ended.
const LOGINS: [Click; 4] = [
    Click { prepare: |scene| scene.write("", "cart"), ..LOGIN_AGAIN },
    Click { prepare: |scene| scene.login("", "bob"), ..LOGIN_AGAIN },
    Click { prepare: |scene| forged(&scene.login("", "bob")), ..LOGIN_AGAIN },
    Click {
        prepare: |scene| scene.write("", "cart"),
        act: |scene, it| scene.sign_in(it, alice()).and_then(|()| (VERIFY.act)(scene, it)),
        user: "alice",
    },
];

/// The new cookie, if the click gets one.
fn click(scene: &mut Scene, line: &str, cookie: &str, act: Act) -> Option<String> {
    let mut exchange = scene.request(line, &[("cookie", cookie)]);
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

// spec: LIFE-19, LIFE-20, LIFE-8, INV-7
#[test]
fn each_click_gets_the_same_token_of_one_session() {
    for (n, step) in CLICKS.iter().chain(&LOGINS).enumerate() {
        for mut scene in [Scene::new(), Scene::encrypted(encryption(&[1]))] {
            scene.policy =
                policy(|s| (s.max_sessions, s.when_full) = (1, WhenFull::Reject)).unwrap();
            let (old, first) = step.once(&mut scene);
            scene.write(&first, "later");
            let (keys, until) = (scene.keys(&first), scene.record(&first).until);
            scene.wait(10 * SECOND - TICK);
            assert_eq!(step.send(&mut scene, &old).as_ref(), Some(&first), "click {n}");
            assert_eq!(
                (scene.user(&first).as_deref(), scene.keys(&first)),
                (Some(step.user), keys)
            );
            assert_eq!((scene.record(&first).until, sessions(&mut scene)), (until, 1));
            scene.wait(TICK);
            assert_ne!(step.send(&mut scene, &old), Some(first), "click {n}");
        }
    }
}

// spec: LIFE-20, LIFE-8
#[test]
fn clicks_that_overlap_at_any_step_agree() {
    for (n, step) in CLICKS.iter().chain(&LOGINS).enumerate() {
        for (calls, when_full) in
            (0..10).flat_map(|calls| [(calls, WhenFull::Evict), (calls, WhenFull::Reject)])
        {
            let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, when_full));
            let old = (step.prepare)(&mut scene);
            let (act, same, rival) = (step.act, old.clone(), Rc::new(RefCell::new(None)));
            let theirs = rival.clone();
            scene.after(calls, move |scene| {
                drop(theirs.replace(Some(click(scene, "POST /step", &same, act))))
            });
            let own = step.send(&mut scene, &old).unwrap();
            while rival.borrow().is_none() {
                assert!(scene.admits(&own));
            }
            assert_eq!(rival.take().unwrap().as_ref(), Some(&own), "click {n} after {calls} calls");
            assert!(scene.admits(&own) && sessions(&mut scene) == 1);
        }
    }
}

// spec: LIFE-20, ID-3
#[test]
fn a_confirmation_is_repeated_when_the_first_click_comes_between_two_loads() {
    let mut scene = Scene::new();
    let old = (CONFIRM_BESIDE.prepare)(&mut scene);
    let mut exchange = scene.request("POST /step", &[("cookie", &old)]);
    let mut stale = Some(scene.record(&old).clone());
    let first = CONFIRM_BESIDE.send(&mut scene, &old);
    scene.tamper = Some(Box::new(move |reply| {
        if let Reply::LoadedMany(records) = reply {
            records[0] = stale.take().or(records[0].take());
        }
    }));
    (CONFIRM.act)(&mut scene, &mut exchange).unwrap();
    assert_eq!(scene.cookie(exchange), first);
}

// spec: LIFE-19, LIFE-20, DATA-3
#[test]
fn a_repeat_sees_what_the_first_click_saw_and_counts_nothing_twice() {
    for step in [&VERIFY, &CONFIRM, &LOGINS[0]] {
        let mut scene = Scene::new();
        let old = (step.prepare)(&mut scene);
        let take = |scene: &mut Scene, exchange: &mut Exchange, new: Option<&str>| {
            let change = [("cart".into(), new.map(Vec::from))];
            let op = WriteData::new(change, scene.entropy())
                .expecting(("cart".into(), Some("1".into())));
            scene.run(exchange, op).unwrap()
        };
        let mut cookie = String::new();
        for _ in 0..2 {
            let mut exchange = scene.request("POST /step", &[("cookie", &old)]);
            (step.act)(&mut scene, &mut exchange).unwrap();
            assert_eq!(exchange.data().unwrap().iter().collect::<Vec<_>>(), [("cart", &b"1"[..])]);
            let mut other = exchange.clone();
            assert_eq!(take(&mut scene, &mut exchange, Some("2")), Stored::Yes);
            assert_eq!(take(&mut scene, &mut other, None), Stored::Stale);
            cookie = scene.cookie(exchange).unwrap();
            scene.write(&cookie, "later");
        }
        assert_eq!(scene.keys(&cookie), ["cart", "later"]);
    }
}

// spec: LIFE-20
#[test]
fn a_repeat_that_stops_halfway_overwrites_no_later_token() {
    let mut scene = Scene::new();
    let (old, first) = TWICE.once(&mut scene);
    let mut exchange = scene.request("POST /step", &[("cookie", &old)]);
    (CONFIRM.act)(&mut scene, &mut exchange).unwrap();
    assert!(exchange.user().unwrap().roles().is_empty());
    assert_eq!(scene.set_cookie(exchange.clone()), None);
    assert_eq!(kind((VERIFY.act)(&mut scene, &mut exchange)), Some(ErrorKind::Ended));
    assert!(scene.admits(&first));
}

// spec: LIFE-20
#[test]
fn roles_in_another_order_are_the_same_change() {
    let mut scene = Scene::new();
    let old = scene.login("", "alice");
    let first = click(&mut scene, "POST /", &old, |scene, it| scene.change_roles(it, &["a", "b"]));
    let second = click(&mut scene, "POST /", &old, |scene, it| scene.change_roles(it, &["b", "a"]));
    assert!(first.is_some() && first == second);
}

// spec: TOK-7
#[test]
fn the_salt_goes_at_the_first_request_after_settling() {
    let mut scene = Scene::new();
    let (_, new) = PROMOTE.once(&mut scene);
    let length = scene.record(&new).body.len();
    for (pause, calls, shorter) in [(10 * SECOND - TICK, 1, 0), (TICK, 2, 44), (TICK, 1, 44)] {
        scene.wait(pause);
        scene.forget();
        assert!(scene.admits(&new));
        assert_eq!((scene.calls(), scene.record(&new).body.len()), (calls, length - shorter));
    }
}

// spec: LIFE-8, USER-4
#[test]
fn another_login_from_the_same_token_is_another_session_and_takes_the_firsts_place_at_the_cap() {
    for (step, cap) in
        [&LOGIN_AGAIN, &LOGINS[0], &LOGINS[2]].into_iter().flat_map(|it| [(it, 1), (it, 9)])
    {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (cap, WhenFull::Reject));
        let (old, first) = step.once(&mut scene);
        for _ in 0..3 {
            let other =
                click(&mut scene, "POST /step", &old, |scene, it| scene.sign_in(it, "alice"))
                    .unwrap();
            assert!(other != first && scene.admits(&other));
            scene.wait(MINUTE);
        }
        assert_eq!((scene.admits(&first), sessions(&mut scene)), (cap > 1, 4.min(cap as usize)));
    }
}

// spec: LIFE-19, LIFE-10
#[test]
fn the_old_token_is_good_for_the_same_request_alone() {
    for (n, step) in CLICKS.iter().enumerate() {
        let mut scene = Scene::with(|s| {
            (s.renew_every, s.on_user_agent_mismatch) =
                (Some(SECOND), hallpass_core::OnMismatch::Reject)
        });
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
        // It stands as a request that was admitted just before the change.
        let refusal = (![3, 4].contains(&n)).then_some(ErrorKind::Ended);
        assert_eq!(kind(scene.set(&mut repeat, "k", Some("1"))), refusal);
    }
}

// spec: LIFE-20
#[test]
fn a_repeat_makes_nothing_but_what_the_first_request_made() {
    let others: [(Act, Act); 7] = [
        (PROMOTE.act, |scene, exchange| scene.change_roles(exchange, &["root"])),
        (IMPERSONATE.act, |scene, it| {
            replace(scene, it, |it| Replace::impersonate("eve".into(), it))
        }),
        (|scene, it| scene.change_roles(it, &[]), |scene, it| replace(scene, it, Replace::rotate)),
        (|scene, it| replace(scene, it, Replace::rotate), |scene, it| scene.change_roles(it, &[])),
        // That would be a fresh login without a password.
        (|scene, it| scene.sign_in(it, "alice"), |scene, it| scene.change_roles(it, &[])),
        (|scene, it| scene.sign_in(it, "bob"), |scene, it| scene.change_roles(it, &[])),
        (VERIFY.act, |scene, it| replace(scene, it, |it| Replace::record_factor("key", it))),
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

// spec: LIFE-19, LIFE-20, INV-9
#[test]
fn whatever_ends_the_first_clicks_session_ends_the_repeat() {
    let ends: [Happening; 4] = [
        Scene::logout,
        |scene, cookie| drop(rotate(scene, cookie).unwrap()),
        |scene, _| assert_eq!(scene.admin(RevokeUser::all("alice")), 1),
        |scene, _| scene.wait(10 * SECOND),
    ];
    for (step, end) in CLICKS.iter().flat_map(|step| ends.map(|end| (step, end))) {
        let mut scene = Scene::new();
        let (old, first) = step.once(&mut scene);
        let mut slow = scene.request("POST /step", &[("cookie", &old)]);
        end(&mut scene, &first);
        assert_eq!(scene.request("POST /step", &[("cookie", &old)]).handle(), None);
        // It arrived in time, so only an end stops it. A login needs no session.
        let again = (step.act)(&mut scene, &mut slow).ok().and_then(|()| scene.cookie(slow));
        assert_eq!(again.as_ref() == Some(&first), scene.admits(&first));
        scene.login(&old, alice().pending());
        assert_eq!(scene.request("POST /step", &[("cookie", &old)]).handle(), None);
    }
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

// spec: LIFE-6, LIFE-8, INV-5
#[test]
fn a_visitors_login_loses_no_write_to_steady_writes_or_a_second_click() {
    /// Writes before each of the first click's calls, and clicks once that has sealed the record.
    fn hound(scene: &mut Scene, old: String, uses: bool) {
        if scene.record(&old).sealed {
            let second = LOGINS[0].send(scene, &old).unwrap();
            return drop(uses.then(|| scene.write(&second, "later")));
        }
        let key = scene.keys(&old).len().to_string();
        scene.write(&old, &key);
        scene.after(0, move |scene| hound(scene, old, uses));
    }
    for uses in [false, true] {
        let mut scene = Scene::new();
        let old = scene.write("", "cart");
        let same = old.clone();
        scene.after(1, move |scene| hound(scene, same, uses));
        let first = LOGINS[0].send(&mut scene, &old).unwrap();
        let written = scene.record(&old).data.iter().count();
        assert!(written > 3 && sessions(&mut scene) == 1);
        assert_eq!(scene.keys(&first).len(), written + usize::from(uses));
        for command in &scene.commands {
            let Command::Commit(commit) = command else { continue };
            let mut copies = commit.updates.iter().filter(|update| update.replaces_data);
            assert!(copies.all(|copy| copy.writes == Some(0)));
        }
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
    // A login that comes after the end is a new one.
    let steps = CLICKS.iter().enumerate().filter(|(n, _)| *n != 5).map(|(_, step)| step);
    for (step, end) in steps.flat_map(|step| ends.map(|end| (step, end))) {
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
fn a_repeat_is_invited_with_the_first_clicks_challenge() {
    let mut scene = binding();
    let old = (CONFIRM.prepare)(&mut scene);
    let mut clicks = [(); 3].map(|()| scene.request("POST /step", &[("cookie", &old)]));
    clicks[..2].iter_mut().for_each(|click| (CONFIRM.act)(&mut scene, click).unwrap());
    let second = scene.offer_binding(&mut clicks[1]);
    (CONFIRM.act)(&mut scene, &mut clicks[2]).unwrap();
    assert!(second.is_some());
    assert_eq!([0, 2].map(|n| scene.offer_binding(&mut clicks[n])), [second.clone(), second]);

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
fn a_registration_that_two_clicks_overtake_binds_their_session() {
    let mut scene = binding();
    let (old, challenge) = offered(&mut scene);
    let [_, second] = [(); 2].map(|()| PROMOTE.send(&mut scene, &old).unwrap());
    let proof = scene.device("register", &old, &Key::new(1).sign(&challenge)).proof.unwrap();
    assert!(scene.open(&format!("{second}; {proof}")).is_device_bound());
}

// spec: USER-5, INV-13
#[test]
fn a_session_whose_new_token_was_lost_gives_up_its_place() {
    for (is_in_use, has_guest) in [(false, false), (false, true), (true, false)] {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, WhenFull::Reject));
        let old = scene.login("", "alice");
        let new = scene.promote(&old);
        scene.wait(MINUTE);
        let guest = scene.write("", "cart");
        let mut exchange = scene.post(&if has_guest { format!("{old}; {guest}") } else { old });
        assert_eq!(exchange.handle().is_some(), has_guest);
        scene.run(&mut exchange, Logout::default()).unwrap();
        scene.run(&mut exchange, GiveUp).unwrap();
        assert!(!is_in_use || scene.admits(&new));
        let refusal = kind(scene.try_login("", "alice"));
        assert_eq!(refusal, is_in_use.then_some(ErrorKind::TooManySessions));
    }
}

// spec: LIFE-19, HTTP-3
#[test]
fn a_login_is_repeated_although_an_older_value_of_the_cookie_came_first() {
    let mut scene = Scene::new();
    let old = scene.write("", "cart");
    scene.wait(15 * MINUTE);
    let both = format!("{old}; {}", scene.offer(&old).unwrap());
    let first = LOGINS[0].send(&mut scene, &both).unwrap();
    let repeat = scene.request("POST /step", &[("cookie", &both)]);
    assert!(repeat.data().unwrap().get("cart").is_some());
    assert_eq!(LOGINS[0].send(&mut scene, &both), Some(first));
}

// spec: ID-3
#[test]
fn a_confirmation_keeps_its_pending_login_unless_that_has_ended() {
    for is_revoked in [false, true] {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, WhenFull::Reject));
        let pending = (CONFIRM.prepare)(&mut scene);
        scene.login("", "alice");
        let mut exchange = scene.post(&pending);
        if is_revoked {
            scene.admin(RevokeUser::all("alice"));
        }
        (CONFIRM.act)(&mut scene, &mut exchange).unwrap_err();
        assert_eq!(exchange.pending_user().is_none(), is_revoked);
    }
}
