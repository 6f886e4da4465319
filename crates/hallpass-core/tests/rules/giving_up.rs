//! A browser whose session cookie admits nobody, although its session lives on.

use hallpass_core::ops::{List, Logout, Revoke, RevokeUser, WriteData};
use hallpass_core::{Data, ErrorKind, Exchange, Login, WhenFull};

use crate::devices::{Browser, binding, offered};
use crate::endings::rotate;
use crate::key::Key;
use crate::scene::*;

const NAVIGATION: (&str, &str) = ("sec-fetch-mode", "navigate");

/// Alice's bound browser, once a request needs its proof.
fn bound(scene: &mut Scene) -> Browser {
    let browser = Browser::bound(scene);
    scene.wait(MINUTE);
    browser
}

fn at_a_rejecting_cap_of_one() -> Scene {
    Scene::with(|s| (s.bind_device, s.max_sessions, s.when_full) = (true, 1, WhenFull::Reject))
}

fn visitor(scene: &mut Scene, browser: &Browser) -> String {
    let mut exchange = scene.open_with(&[("cookie", &browser.session), NAVIGATION]);
    scene.set(&mut exchange, "state", Some("1")).unwrap();
    let [cookie] = &scene.cookies(exchange)[..] else { panic!("one cookie is set") };
    assert!(cookie.starts_with("__Host-guest-session-"), "{cookie}");
    format!("{}; {cookie}", browser.session)
}

// spec: DEV-8, INV-13
#[test]
fn a_browser_without_its_key_gets_through_single_sign_on() {
    for still_binds in [true, false] {
        let mut scene = at_a_rejecting_cap_of_one();
        let browser = bound(&mut scene);
        scene.policy = policy(|s| {
            (s.bind_device, s.max_sessions, s.when_full) = (still_binds, 1, WhenFull::Reject)
        })
        .unwrap();
        let both = visitor(&mut scene, &browser);
        let mut back =
            scene.open_with(&[("cookie", &both), NAVIGATION, ("sec-fetch-site", "cross-site")]);
        assert!(back.user().is_none() && back.data().unwrap().get("state").is_some());
        assert_eq!(scene.cookies(back.clone()), [""; 0]);

        scene.sign_in(&mut back, "alice").unwrap();
        let [session, removal] = &scene.cookies(back)[..] else { panic!("two cookies are set") };
        assert!(both.contains(removal) && scene.keys(session) == ["state"]);
        assert!(!scene.admits(&browser.cookies()));
    }
}

// spec: DEV-8
#[test]
fn a_visitors_session_stays_in_its_own_cookie_and_gives_way_to_a_proof() {
    let mut scene = binding();
    let browser = bound(&mut scene);
    let both = visitor(&mut scene, &browser);
    let rotated = rotate(&mut scene, &both).unwrap();
    assert!(rotated.starts_with("__Host-guest-session-"));

    let mut proven = scene.open(&format!("{rotated}; {}", browser.cookies()));
    assert_eq!(proven.user().unwrap().id(), "alice");
    assert_eq!(scene.cookies(proven.clone()), [&rotated[..=rotated.find('=').unwrap()]]);
    let cacheable = [("cache-control", "max-age=60")];
    assert!(scene.edits(&mut proven, &cacheable).contains(&"cache-control!: no-store".into()));
    assert_eq!(scene.keys(&rotated), ["state"]);
}

// spec: DATA-7
#[test]
fn a_message_after_a_revocation_of_ones_own_session_goes_to_a_visitor() {
    let revocations: [fn(&mut Scene, &mut Exchange); 2] = [
        |scene, own| assert_eq!(scene.run(own, Revoke::own(own.handle().unwrap())).unwrap(), 1),
        |scene, own| {
            scene.admin(RevokeUser::all("alice"));
            own.deleted(own.handle().unwrap());
        },
    ];
    for revoke in revocations {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        let mut exchange = scene.post(&cookie);
        revoke(&mut scene, &mut exchange);
        assert_eq!(kind(scene.set(&mut exchange, "k", Some("1"))), Some(ErrorKind::Ended));
        flash(&mut scene, &mut exchange);
        let [guest] = &scene.cookies(exchange)[..] else { panic!("one cookie is set") };
        assert!(guest.starts_with("__Host-guest-session-"));
        let both = format!("{cookie}; {guest}");
        assert_eq!((scene.user(&both), scene.keys(&both)), (None, vec![Data::FLASH.into()]));
    }
}

pub fn flash(scene: &mut Scene, exchange: &mut Exchange) {
    let message = WriteData::new([(Data::FLASH.into(), Some("[]".into()))], scene.entropy());
    scene.run(exchange, message.even_after_logout()).unwrap();
}

// spec: DEV-3, USER-5
#[test]
fn a_request_without_a_proof_lets_go_of_its_session_and_does_not_end_it() {
    let acts: [fn(&mut Scene, &mut Exchange); 3] = [
        |scene, exchange| scene.run(exchange, Logout::default()).unwrap(),
        |scene, exchange| scene.sign_in(exchange, "bob").unwrap(),
        |scene, exchange| scene.sign_in(exchange, Login::new("alice").pending()).unwrap(),
    ];
    for (act, is_a_thiefs) in acts.into_iter().flat_map(|act| [(act, false), (act, true)]) {
        let mut scene = at_a_rejecting_cap_of_one();
        let browser = bound(&mut scene);
        let mut exchange = scene.post(&browser.session);
        act(&mut scene, &mut exchange);
        assert!(scene.cookies(exchange)[0].starts_with("__Host-session="));
        assert_eq!(scene.admin(List::of_user("alice")).len(), 1);
        assert!(!is_a_thiefs || scene.admits(&browser.cookies()));
        assert_eq!(
            kind(scene.try_login("", "alice")),
            is_a_thiefs.then_some(ErrorKind::TooManySessions)
        );
    }
}

// spec: USER-5
#[test]
fn a_session_is_given_up_only_when_its_cookie_goes_and_its_place_matters() {
    for (when_full, logs_in, user, calls) in [
        (WhenFull::Reject, true, true, 1),
        (WhenFull::Reject, false, true, 0),
        (WhenFull::Reject, true, false, 0),
        (WhenFull::Evict, true, true, 0),
    ] {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, when_full));
        let cookie = if user { scene.login("", "alice") } else { scene.write("", "cart") };
        rotate(&mut scene, &cookie).unwrap();
        scene.wait(MINUTE);
        // The second request finds it marked already.
        for (other, calls) in [("bob", calls), ("carol", 0)] {
            let mut exchange = scene.post(&cookie);
            scene.set(&mut exchange, "state", Some("1")).unwrap();
            if logs_in {
                scene.sign_in(&mut exchange, other).unwrap();
            }
            scene.forget();
            scene.cookies(exchange);
            assert_eq!(scene.calls(), calls);
        }
    }
}

// spec: DEV-1, DEV-2
#[test]
fn a_replacement_brings_no_second_challenge() {
    for replacements in [1, 9] {
        let mut scene = binding();
        let (first, offer) = offered(&mut scene);
        let last = (0..replacements).fold(first.clone(), |it, _| rotate(&mut scene, &it).unwrap());
        let mut exchange = scene.open(&last);
        assert_eq!(scene.offer_binding(&mut exchange), None);

        let jwt = Key::new(1).sign(&offer);
        assert_eq!(scene.device("register", &forged(&first), &jwt).status, 503);
        assert_eq!(scene.device("refresh", &first, &jwt).status, 503);
        let answer = scene.device("register", &first, &jwt);
        let proof = answer.proof.unwrap();
        assert_eq!(scene.record(&last).guard, [0; 16]);
        assert!(scene.open(&format!("{last}; {proof}")).is_device_bound());
    }
}

// spec: DEV-2
#[test]
fn a_registration_that_a_login_has_overtaken_binds_nothing() {
    for (login, status) in [(Login::new("alice"), 400), (Login::new("bob").pending(), 503)] {
        let mut scene = binding();
        let (first, offer) = offered(&mut scene);
        scene.login(&first, login);
        let answer = scene.device("register", &first, &Key::new(1).sign(&offer));
        assert_eq!((answer.status, answer.proof), (status, None));
        assert!(!scene.admin(List::of_user("alice")).iter().any(|it| it.device_bound));
    }
}
