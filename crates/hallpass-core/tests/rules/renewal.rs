//! Renewal, and copied cookies.

use hallpass_core::ops::{Activity, Logout, Lookup};
use hallpass_core::{Login, OnReuse};

use crate::scene::*;

fn due() -> (Scene, String) {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    scene.wait(15 * MINUTE);
    scene.forget();
    (scene, cookie)
}

// spec: RENEW-1
#[test]
fn an_offer_is_due_after_the_period_and_has_one_winner() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    scene.wait(15 * MINUTE - TICK);
    let early = scene.open(&cookie);
    scene.wait(TICK);
    assert_eq!(scene.cookie(early), None);
    let parallel: Vec<_> = (0..20).map(|_| scene.open(&cookie)).collect();
    scene.forget();
    let offers: Vec<_> =
        parallel.into_iter().filter_map(|exchange| scene.cookie(exchange)).collect();
    assert_eq!((offers.len(), handle(&offers[0]), scene.happened()), (1, handle(&cookie), vec![]));
    assert_ne!(offers[0], cookie);

    scene.policy = policy(|s| s.renew_every = None).unwrap();
    scene.wait(20 * MINUTE);
    assert_eq!(scene.offer(&cookie), None);
}

// spec: RENEW-1
#[test]
fn no_offer_follows_a_logout_or_overwrites_a_new_token_or_a_parallel_write() {
    let (mut scene, cookie) = due();
    let (slow, mut changing) = (scene.open(&cookie), scene.open(&cookie));
    scene.change_roles(&mut changing, &["admin"]).unwrap();
    assert_eq!(scene.cookie(slow), None);
    scene.wait(15 * MINUTE);
    let cookie = scene.cookie(changing).unwrap();
    let (slow, mut writing) = (scene.open(&cookie), scene.open(&cookie));
    scene.set(&mut writing, "k", Some("1")).unwrap();
    let offer = scene.cookie(slow).unwrap();
    assert_eq!(scene.keys(&offer), ["k"]);
}

// spec: RENEW-2
#[test]
fn lost_and_ignored_offers_sign_nobody_out_and_end_in_an_event() {
    let (mut scene, cookie) = due();
    let mut offers = vec![scene.offer(&cookie).unwrap()];
    for round in 1..6 {
        scene.wait(5 * MINUTE - TICK);
        let arrived_within_grace = scene.open(&cookie);
        scene.wait(TICK);
        assert_eq!(scene.cookie(arrived_within_grace), None);
        offers.push(scene.offer(&cookie).unwrap());
        let expected = (round >= 3).then(|| format!("RenewalIgnored {{ offers: {round} }}"));
        assert_eq!(scene.happened(), Vec::from_iter(expected));
    }
    assert!(scene.admits(&offers[1]));
    assert_eq!(scene.happened(), ["Reuse"], "only the latest four stay open");
    for late in [&offers[2], &offers[4], &offers[3], &cookie] {
        assert!(scene.admits(late), "replies may overtake each other");
    }
    assert_eq!(scene.happened(), ["Renewal"; 2]);
    scene.wait(15 * MINUTE);
    scene.offer(&offers[4]).unwrap();
    assert_eq!(scene.happened(), [""; 0]);
}

// spec: RENEW-3
#[test]
fn an_old_secret_works_until_the_new_one_is_presented_and_for_the_grace_after() {
    let (mut scene, old) = due();
    let new = scene.offer(&old).unwrap();
    scene.wait(20 * MINUTE);
    assert!(scene.admits(&old) && !scene.admits(&forged(&new)));
    let twin = new.clone();
    scene.after(1, move |scene| {
        scene.wait(TICK);
        assert!(scene.admits(&twin));
    });
    assert!(scene.admits(&new));
    assert_eq!(scene.happened(), ["Renewal"]);

    scene.wait(5 * MINUTE - TICK);
    assert!(!scene.admits(&forged(&old)));
    scene.forget();
    let mut slow = scene.open(&old);
    let now = scene.now;
    assert_eq!((scene.calls(), scene.record(&old).active), (2, now));
    assert_eq!((scene.offer(&new), scene.calls()), (None, 1));

    scene.wait(15 * MINUTE - TICK);
    let newer = scene.offer(&new).unwrap();
    assert!(scene.admits(&newer));
    scene.set(&mut slow, "k", Some("1")).unwrap();
    scene.sign_in(&mut slow, "alice").unwrap();
    assert!(!scene.admits(&newer) && slow.data().unwrap().get("k").is_some());
}

// spec: RENEW-3
#[test]
fn renewal_pauses_rather_than_cut_a_grace_short() {
    let mut scene = Scene::with(|s| s.renew_every = Some(SECOND));
    let mut cookies = vec![scene.login("", "alice")];
    for _ in 0..20 {
        scene.wait(SECOND);
        if cookies.len() > 1 {
            assert_eq!(scene.offer(&cookies[0]), None, "an old secret is offered nothing");
        }
        cookies.extend(scene.offer(cookies.last().unwrap()));
        scene.open(cookies.last().unwrap());
    }
    assert!(cookies.len() == 17 && cookies.iter().all(|cookie| scene.admits(cookie)));
    scene.wait(281 * SECOND - TICK);
    assert_eq!(scene.offer(&cookies[16]), None);
    scene.wait(TICK);
    assert!(scene.offer(&cookies[16]).is_some());
}

// spec: RENEW-3
#[test]
fn a_secret_leaves_the_record_once_its_grace_is_over() {
    let mut scene = Scene::with(|s| s.renew_every = Some(5 * MINUTE));
    let mut cookie = scene.login("", "alice");
    let sizes = [(); 2].map(|()| {
        scene.wait(5 * MINUTE);
        cookie = scene.offer(&cookie).unwrap();
        scene.open(&cookie);
        scene.record(&cookie).body.len()
    });
    assert_eq!(sizes[0], sizes[1]);
}

// spec: RENEW-4
#[test]
fn an_old_secret_of_any_age_is_a_copied_cookie() {
    for (on_reuse, renewals) in [(OnReuse::Revoke, 1), (OnReuse::Revoke, 5), (OnReuse::Reject, 1)] {
        let mut scene = Scene::with(|s| s.on_reuse = on_reuse);
        let copy = scene.login("", "alice");
        let (mut own, mut sizes) = (copy.clone(), Vec::new());
        for _ in 0..renewals {
            scene.wait(15 * MINUTE);
            own = scene.offer(&own).unwrap();
            scene.open(&own);
            sizes.push(scene.record(&own).body.len());
        }
        assert!(sizes.iter().all(|size| *size == sizes[0]));
        scene.wait(5 * MINUTE);
        for both in [format!("{copy}; {own}"), format!("{own}; {copy}")] {
            assert!(scene.admits(&both), "a leftover beside the good cookie");
        }
        scene.forget();
        let mut thief = scene.open_with(&[("cookie", &copy), ("user-agent", "thief")]);
        let revoked = (on_reuse == OnReuse::Revoke).then_some("Revoked { reason: Reuse }");
        assert_eq!(scene.happened(), ["Reuse"].into_iter().chain(revoked).collect::<Vec<_>>());
        scene.run(&mut thief, Logout::default()).unwrap();
        assert_eq!(scene.admits(&own), revoked.is_none());
    }
}

// spec: RENEW-3
#[test]
fn of_two_good_cookies_of_one_session_the_newer_counts() {
    for newer_first in [true, false] {
        let (mut scene, old) = due();
        let new = scene.offer(&old).unwrap();
        assert!(scene.admits(&if newer_first {
            format!("{new}; {old}")
        } else {
            format!("{old}; {new}")
        }));
        assert_eq!(scene.happened(), ["Renewal"]);
    }
}

// spec: RENEW-3, LIFE-13
#[test]
fn a_passive_read_confirms_a_renewal_and_is_still_no_activity() {
    let (mut scene, old) = due();
    let (new, offered) = (scene.offer(&old).unwrap(), scene.now);
    scene.wait(MINUTE);
    for cookie in [&new, &old] {
        let mut poll = scene.arrive("GET /", &[("cookie", cookie)]);
        scene.run(&mut poll, Lookup::new(Activity::Passive)).unwrap();
        assert!(poll.user().is_some());
    }
    assert_eq!((scene.happened(), scene.record(&new).active), (vec!["Renewal".into()], offered));
}

// spec: RENEW-3
#[test]
fn a_separate_touch_that_misses_looks_again() {
    let meanwhile: [(Happening, bool); 3] = [
        (Scene::logout, false),
        (|scene, cookie| drop(scene.promote(cookie)), false),
        (|scene, cookie| scene.record(cookie).guard = [1; 16], true),
    ];
    for (change, admitted) in meanwhile {
        let (mut scene, old) = due();
        let new = scene.offer(&old).unwrap();
        scene.open(&new);
        scene.wait(MINUTE);
        scene.after(1, move |scene| change(scene, &new));
        assert_eq!(scene.admits(&old), admitted);
        assert!(!admitted || scene.table.get(&handle(&old)).unwrap().active == scene.now);
    }
}

// spec: RENEW-5
#[test]
fn a_secret_newer_than_the_record_is_refused_but_is_no_reuse() {
    let (mut scene, old) = due();
    let before_the_failover = scene.table.clone();
    let new = scene.offer(&old).unwrap();
    scene.table = before_the_failover;
    assert!(!scene.admits(&new));
    scene.offer(&old).unwrap();
    assert!(!scene.admits(&new) && scene.admits(&old));
    assert_eq!(scene.happened(), [""; 0]);
}

// spec: LIFE-14
#[test]
fn every_remembered_cookie_lasts_to_the_absolute_deadline() {
    let mut scene = Scene::new();
    let mut exchange = scene.open("");
    scene.sign_in(&mut exchange, Login::new("alice").remember(true)).unwrap();
    scene.wait(TICK);
    let header = scene.set_cookie(exchange).unwrap();
    assert!(header.ends_with("; Path=/; Max-Age=2592000"), "{header}");
    scene.wait(100 * MINUTE);
    let renewed = scene.open(&header);
    assert!(scene.set_cookie(renewed).unwrap().ends_with("; Max-Age=2586000"));
}
