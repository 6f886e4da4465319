//! The guest cookie: for a browser whose session cookie admits nobody, and must not be overwritten.

use hallpass_core::ops::{GiveUp, List, Logout, Revoke, RevokeUser, WriteData};
use hallpass_core::{Data, ErrorKind, Exchange, Login, WhenFull};

use crate::devices::{Browser, binding, offered};
use crate::endings::rotate;
use crate::key::Key;
use crate::scene::*;

const NAVIGATION: (&str, &str) = ("sec-fetch-mode", "navigate");
const OWN_PAGE: (&str, &str) = ("sec-fetch-site", "same-origin");

/// Alice's bound browser, once a request needs its proof.
fn bound(scene: &mut Scene) -> Browser {
    let browser = Browser::bound(scene);
    scene.wait(MINUTE);
    browser
}

fn at_a_rejecting_cap_of_one() -> Scene {
    Scene::with(|s| (s.bind_device, s.max_sessions, s.when_full) = (true, 1, WhenFull::Reject))
}

/// Each `Set-Cookie` of the response, as `name=value`.
pub fn cookies(scene: &mut Scene, mut exchange: Exchange) -> Vec<String> {
    scene.run(&mut exchange, GiveUp).unwrap();
    let edits = scene.edits(&mut exchange, &[]);
    let lines = edits.iter().filter_map(|edit| edit.strip_prefix("set-cookie: "));
    lines.map(|line| line.split(';').next().unwrap().into()).collect()
}

fn guest(scene: &mut Scene, browser: &Browser) -> String {
    let mut exchange = scene.open_with(&[("cookie", &browser.session), NAVIGATION]);
    scene.set(&mut exchange, "state", Some("1")).unwrap();
    let [cookie] = &cookies(scene, exchange)[..] else { panic!("one cookie is set") };
    assert!(cookie.starts_with("__Host-guest-session="), "{cookie}");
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
        let both = guest(&mut scene, &browser);
        let mut back =
            scene.open_with(&[("cookie", &both), NAVIGATION, ("sec-fetch-site", "cross-site")]);
        assert!(back.user().is_none() && back.data().unwrap().get("state").is_some());
        assert_eq!(cookies(&mut scene, back.clone()), [""; 0]);

        scene.sign_in(&mut back, "alice").unwrap();
        let [session, removal] = &cookies(&mut scene, back)[..] else {
            panic!("two cookies are set")
        };
        assert_eq!(
            (&**removal, scene.keys(session)),
            ("__Host-guest-session=", vec!["state".into()])
        );
        assert!(!scene.admits(&browser.cookies()));
    }
}

// spec: DEV-8
#[test]
fn a_guest_session_stays_in_its_own_cookie_and_gives_way_to_a_proof() {
    let mut scene = binding();
    let browser = bound(&mut scene);
    let both = guest(&mut scene, &browser);
    let rotated = rotate(&mut scene, &both).unwrap();
    assert!(rotated.starts_with("__Host-guest-session="));

    let mut proven = scene.open(&format!("{rotated}; {}", browser.cookies()));
    assert_eq!(proven.user().unwrap().id(), "alice");
    assert_eq!(cookies(&mut scene, proven.clone()), ["__Host-guest-session="]);
    let cacheable = [("cache-control", "max-age=60")];
    assert!(scene.edits(&mut proven, &cacheable).contains(&"cache-control!: no-store".into()));
    assert_eq!(scene.keys(&rotated), ["state"]);
}

// spec: DEV-8
#[test]
fn only_a_browsers_own_page_starts_a_guest_session() {
    for (line, headers, starts) in [
        ("GET /", &[NAVIGATION, OWN_PAGE][..], true),
        ("POST /", &[OWN_PAGE], true),
        ("GET /", &[OWN_PAGE], true),
        ("GET /", &[("sec-fetch-site", "same-site")], false),
        ("POST /", &[], false),
    ] {
        let mut scene = binding();
        let browser = bound(&mut scene);
        let mut exchange =
            scene.request(line, &[&[("cookie", &*browser.session)], headers].concat());
        scene.set(&mut exchange, "state", Some("1")).ok();
        assert_eq!(cookies(&mut scene, exchange).len(), usize::from(starts), "{line} {headers:?}");
    }
}

// spec: DATA-6, HTTP-18, INV-13
#[test]
fn a_login_pages_script_can_store_a_challenge_beside_a_cookie_that_admits_nobody() {
    let spoils: [Happening; 3] = [
        |scene, _| scene.wait(30 * MINUTE),
        Scene::logout,
        |scene, _| scene.usual.push(("user-agent", "other/1".into())),
    ];
    let backgrounds = [
        ("GET /", &[("sec-fetch-mode", "cors")][..]),
        ("GET /", &[NAVIGATION, ("sec-purpose", "prefetch")]),
        ("HEAD /", &[NAVIGATION]),
        ("GET /", &[("accept", "text/html"), ("hx-request", "true")]),
        ("GET /", &[("accept", "text/html"), ("x-turbo-request-id", "1")]),
    ];
    for (spoil, (line, headers)) in spoils.into_iter().flat_map(|it| backgrounds.map(|b| (it, b))) {
        let mut scene = Scene::new();
        let old = scene.login("", "alice");
        spoil(&mut scene, &old);
        let mut fetch = scene.request(line, &[&[("cookie", &*old)], headers].concat());
        scene.set(&mut fetch, "challenge", Some("1")).unwrap();
        let [guest] = &cookies(&mut scene, fetch)[..] else { panic!("one cookie is set") };
        assert!(guest.starts_with("__Host-guest-session="), "{line} {headers:?}");

        // Its response may arrive after that of a login in another tab.
        let overtaking = scene.login("", "bob");
        assert_eq!(scene.user(&format!("{overtaking}; {guest}")).as_deref(), Some("bob"));
        let new = scene.login(&format!("{old}; {guest}"), "alice");
        assert_eq!(scene.keys(&new), ["challenge"]);
    }
}

// spec: DATA-7
#[test]
fn a_message_after_a_revocation_of_ones_own_session_goes_to_a_guest() {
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
        let [guest] = &cookies(&mut scene, exchange)[..] else { panic!("one cookie is set") };
        assert!(guest.starts_with("__Host-guest-session="));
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
        assert!(cookies(&mut scene, exchange)[0].starts_with("__Host-session="));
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
    let stranger = ("user-agent", "curl/8");
    for (when_full, writes, user, calls) in [
        (WhenFull::Reject, true, true, 1),
        (WhenFull::Reject, false, true, 0),
        (WhenFull::Reject, true, false, 0),
        (WhenFull::Evict, true, true, 0),
    ] {
        let mut scene = Scene::with(|s| (s.max_sessions, s.when_full) = (1, when_full));
        let cookie = if user { scene.login("", "alice") } else { scene.write("", "cart") };
        // The second request finds it marked already.
        for calls in [calls, 0] {
            let mut exchange = scene.request("POST /", &[("cookie", &cookie), stranger]);
            if writes {
                scene.set(&mut exchange, "state", Some("1")).unwrap();
            }
            scene.forget();
            cookies(&mut scene, exchange);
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
