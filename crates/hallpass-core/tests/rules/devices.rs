//! Binding a session to a key in the browser.

use std::time::Duration;

use hallpass_core::ops::{Activity, DeviceEndpoint, Invite, List, Logout, Lookup};
use hallpass_core::{ErrorKind, Login, OnMismatch, Refusal, Require};
use serde_json::{Value, json};

use crate::key::Key;
use crate::scene::*;

const PROOF: Duration = Duration::from_secs(600);
const GRACE: Duration = Duration::from_secs(30);
const WINDOW: Duration = Duration::from_secs(300);
const OVER: &str =
    r#"{"session_identifier":"__Host-session.3NCr4Tz2T4gMbBvObfF2lw","continue":false}"#;

/// The owner's browser, once it has registered `Key::new(1)`.
pub struct Browser {
    pub session: String,
    pub proof: String,
    pub challenge: String,
}

impl Browser {
    /// Signs in as alice and registers.
    pub fn bound(scene: &mut Scene) -> Self {
        let (session, offer) = offered(scene);
        let answer = scene.device("register", &session, &Key::new(1).sign(&offer));
        Self { session, proof: answer.proof.unwrap(), challenge: answer.challenge }
    }

    pub fn cookies(&self) -> String {
        format!("{}; {}", self.session, self.proof)
    }

    /// Gets a new proof, and gives the JWT that it spent on it. It may be asked for a second.
    pub fn refresh(&mut self, scene: &mut Scene) -> String {
        let mut jwt = Key::new(1).sign(&self.challenge);
        let mut answer = scene.device("refresh", &self.session, &jwt);
        if answer.status == 403 {
            jwt = Key::new(1).sign(&answer.challenge);
            answer = scene.device("refresh", &self.session, &jwt);
        }
        (self.proof, self.challenge) = (answer.proof.unwrap(), answer.challenge);
        jwt
    }
}

pub fn binding() -> Scene {
    Scene::with(|s| s.bind_device = true)
}

/// Alice's session cookie, and the offer that its first read gets.
pub fn offered(scene: &mut Scene) -> (String, String) {
    let session = scene.login("", "alice");
    let offer = offer(scene, &session, &[]).unwrap();
    (session, offer)
}

fn offer(scene: &mut Scene, cookie: &str, headers: &[(&str, &str)]) -> Option<String> {
    let mut exchange = scene.open_with(&[&[("cookie", cookie)], headers].concat());
    scene.offer_binding(&mut exchange)
}

// spec: DEV-1
#[test]
fn a_login_is_offered_one_binding_within_its_window() {
    for (proof, window) in [(PROOF, WINDOW), (MINUTE, MINUTE)] {
        let mut scene = Scene::with(|s| (s.bind_device, s.device_proof) = (true, proof));
        let (late, session) = (scene.login("", "alice"), scene.login("", "alice"));
        scene.wait(window - TICK);
        assert_eq!(offer(&mut scene, &late, &[]), None);
        assert_eq!(offer(&mut scene, &session, &[("sec-fetch-site", "cross-site")]), None);

        let mut rival = scene.open(&session);
        let made = offer(&mut scene, &session, &[("sec-fetch-site", "same-site")]).unwrap();
        assert!(made.starts_with(r#"(ES256);path="/.hallpass/register";challenge=""#), "{made}");
        assert_eq!(scene.offer_binding(&mut rival), None);
        assert_eq!(offer(&mut scene, &session, &[]), None);
    }
}

// spec: DEV-1
#[test]
fn only_a_whole_cookie_login_is_offered_a_binding() {
    let mut scene = Scene::with(|s| (s.bind_device, s.bearer) = (true, true));
    let logins = [Login::new("alice"), Login::new("alice").pending(), Login::new("alice").bearer()];
    let offers = logins.map(|login| {
        let mut exchange = scene.post("");
        scene.sign_in(&mut exchange, login).unwrap();
        (Invite::is_due(&scene.policy, &exchange), scene.offer_binding(&mut exchange).is_some())
    });
    assert_eq!(offers, [(true, true), (false, false), (false, false)]);
    let guest = scene.write("", "cart");
    assert_eq!(offer(&mut scene, &guest, &[]), None);

    let session = scene.login("", "alice");
    scene.policy = policy(|_| {}).unwrap();
    assert_eq!(offer(&mut scene, &session, &[]), None);
}

// spec: DEV-2
#[test]
fn a_registration_needs_its_challenge_in_time_and_every_byte_of_its_signature() {
    let mut scene = binding();
    let (session, offer) = offered(&mut scene);
    let (jwt, table) = (Key::new(1).sign(&offer), scene.table.clone());
    let damaged = (0..jwt.len()).flat_map(|at| {
        let other = if jwt.as_bytes()[at] == b'A' { "B" } else { "A" };
        [jwt[..at].to_owned(), format!("{}{other}{}", &jwt[..at], &jwt[at + 1..])]
    });
    let guessed = Key::new(2).sign(r#""AAAAAAAAAAAAAAAAAAAAAA""#);
    scene.forget();
    for jwt in damaged.chain([guessed]) {
        assert_eq!(scene.device("register", &session, &jwt).status, 400, "{jwt}");
        assert_eq!(scene.happened(), ["Unproven"]);
    }
    assert_eq!(scene.table, table);

    scene.wait(WINDOW - TICK);
    assert_eq!(scene.device("register", &session, &format!("\"{jwt}\"")).status, 200);
    assert_eq!(scene.happened(), ["DeviceBound"]);
    scene.table = table;
    scene.wait(TICK);
    assert_eq!(scene.device("register", &session, &jwt).status, 400);
}

// spec: DEV-2
#[test]
fn a_well_signed_jwt_of_another_kind_registers_nothing() {
    let mut scene = binding();
    let (session, offer) = offered(&mut scene);
    let changes: [fn(&mut Value); 7] = [
        |head| head["alg"] = json!("none"),
        |head| head["typ"] = json!("JWT"),
        |head| head["crit"] = json!(["exp"]),
        |head| head["jwk"]["kty"] = json!("OKP"),
        |head| head["jwk"]["crv"] = json!("P-384"),
        |head| head["jwk"] = Value::Null,
        |head| head["padding"] = json!("x".repeat(2048)),
    ];
    let key = Key::new(1);
    for (index, change) in changes.into_iter().enumerate() {
        let answer = scene.device("register", &session, &key.sign_with(&offer, change));
        assert_eq!((answer.status, answer.proof), (400, None), "change {index}");
    }
    let long = key.sign_with(&offer, |head| head["padding"] = json!("x".repeat(1200)));
    assert_eq!(scene.device("register", &session, &long).status, 200);
}

// spec: DEV-2, INV-11
#[test]
fn a_session_takes_no_second_key_and_none_that_it_has_not_asked_for() {
    let mut scene = binding();
    let (session, offer) = offered(&mut scene);
    let (unasked, thief) = (scene.login("", "alice"), Key::new(2));
    for cookie in [&*unasked, ""] {
        assert_eq!(scene.device("register", cookie, &thief.sign(&offer)).status, 400);
    }
    let granted = scene.device("register", &session, &Key::new(1).sign(&offer));
    for challenge in [offer, granted.challenge] {
        let answer = scene.device("register", &session, &thief.sign(&challenge));
        assert_eq!((answer.status, answer.proof), (400, None));
    }
}

// spec: DEV-3, INV-11
#[test]
fn copied_cookies_work_only_until_their_proof_has_run_out() {
    let mut scene = binding();
    let mut owner = Browser::bound(&mut scene);
    let copy = owner.cookies();
    scene.wait(PROOF);
    owner.refresh(&mut scene);
    scene.wait(GRACE - TICK);
    assert!(scene.open(&copy).is_device_bound());

    scene.wait(TICK);
    scene.forget();
    let table = scene.table.clone();
    let altered = format!("{}; {}", owner.session, forged(&owner.proof));
    for cookies in [&copy, &owner.session, &altered] {
        assert!(!scene.admits(cookies));
        assert_eq!(scene.happened(), ["Unproven"]);
    }
    assert_eq!(scene.table, table);
    for cookies in [format!("{copy}; {}", owner.proof), format!("{}; {copy}", owner.proof)] {
        assert!(scene.open(&cookies).is_device_bound());
    }
}

// spec: DEV-3
#[test]
fn the_latest_eight_proofs_count() {
    let mut scene = binding();
    let mut owner = Browser::bound(&mut scene);
    let first = owner.cookies();
    scene.wait(GRACE);
    for _ in 0..7 {
        owner.refresh(&mut scene);
    }
    assert!(scene.admits(&first));
    owner.refresh(&mut scene);
    assert!(!scene.admits(&first) && scene.admits(&owner.cookies()));
}

// spec: DEV-3
#[test]
fn a_request_that_raced_the_registration_is_admitted_as_unbound_and_renews_nothing() {
    let mut scene = Scene::with(|s| (s.bind_device, s.renew_every) = (true, Some(SECOND)));
    let owner = Browser::bound(&mut scene);
    let revision = scene.record(&owner.session).revision;
    scene.wait(GRACE - TICK);
    let exchange = scene.open(&owner.session);
    assert!(exchange.user().is_some() && !exchange.is_device_bound());
    assert_eq!(scene.cookie(exchange), None);
    assert_eq!(scene.record(&owner.session).revision, revision);
    scene.wait(TICK);
    assert!(!scene.admits(&owner.session));
    assert!(scene.offer(&owner.cookies()).is_some());
}

// spec: DEV-3
#[test]
fn a_request_without_a_proof_revokes_nothing() {
    let mut scene =
        Scene::with(|s| (s.bind_device, s.on_user_agent_mismatch) = (true, OnMismatch::Revoke));
    let mut owner = Browser::bound(&mut scene);
    let outdated = owner.session.clone();
    scene.wait(15 * MINUTE);
    owner.refresh(&mut scene);
    owner.session = scene.offer(&owner.cookies()).unwrap();
    assert!(scene.admits(&owner.cookies()));
    scene.wait(5 * MINUTE);

    assert!(!scene.admits(&outdated));
    let elsewhere = scene.open_with(&[("cookie", &owner.session), ("user-agent", "curl/8")]);
    assert_eq!(elsewhere.user(), None);
    scene.login(&owner.session, "mallory");
    scene.login(&owner.session, Login::new("alice").pending());
    assert!(scene.admits(&owner.cookies()));
    scene.login(&owner.session, "alice");
    assert!(!scene.admits(&owner.cookies()));
}

// spec: DEV-4, INV-11
#[test]
fn a_challenge_works_once_and_nobody_else_can_change_it() {
    let mut scene = binding();
    let mut owner = Browser::bound(&mut scene);
    scene.forget();
    let spent = owner.refresh(&mut scene);
    let table = scene.table.clone();
    for jwt in [&*spent, "", "not.a.jwt"] {
        let answer = scene.device("refresh", &owner.cookies(), jwt);
        assert_eq!((answer.status, &answer.challenge, answer.proof), (403, &owner.challenge, None));
    }
    assert!(scene.happened().is_empty());
    assert_eq!(scene.device("register", &owner.cookies(), &spent).proof, None);
    assert_eq!(scene.table, table);
}

// spec: DEV-4, INV-11
#[test]
fn of_two_refreshes_with_one_challenge_one_is_granted() {
    let mut scene = binding();
    let owner = Browser::bound(&mut scene);
    let jwt = Key::new(1).sign(&owner.challenge);
    let (session, copy) = (owner.session.clone(), jwt.clone());
    scene.after(1, move |scene| assert!(scene.device("refresh", &session, &copy).proof.is_some()));
    let answer = scene.device("refresh", &owner.session, &jwt);
    assert_eq!((answer.status, answer.proof), (403, None));
    assert_ne!(answer.challenge, owner.challenge);
}

// spec: DEV-4, INV-11
#[test]
fn another_key_gets_no_proof() {
    let mut scene = binding();
    let owner = Browser::bound(&mut scene);
    let (jwt, table) = (Key::new(2).sign(&owner.challenge), scene.table.clone());
    scene.forget();
    for (wait, status, events) in [(GRACE - TICK, 503, &[][..]), (TICK, 400, &["Unproven"])] {
        scene.wait(wait);
        let answer = scene.device("refresh", &owner.cookies(), &jwt);
        assert_eq!((answer.status, answer.proof), (status, None));
        assert_eq!(scene.happened(), events);
    }
    assert_eq!(scene.table, table);
}

// spec: DEV-4
#[test]
fn a_refresh_is_no_activity_and_leaves_no_guard_for_another_client() {
    let mut scene = binding();
    let mut owner = Browser::bound(&mut scene);
    let active = scene.record(&owner.session).active;
    scene.wait(MINUTE);
    scene.be_a_stranger();
    owner.refresh(&mut scene);
    let record = scene.record(&owner.session);
    assert_eq!((record.guard, record.active), ([0; 16], active));
    assert!(!scene.admits(&owner.cookies()));
}

// spec: DEV-5, INV-11
#[test]
fn a_browser_is_told_to_forget_its_key_only_when_that_is_of_no_more_use() {
    let mut scene = binding();
    let owner = Browser::bound(&mut scene);
    let jwt = Key::new(1).sign(&owner.challenge);
    let refresh = |scene: &mut Scene, cookie: &str| match scene.device("refresh", cookie, &jwt) {
        DeviceAnswer { status: 503, proof: None, .. } => "later",
        DeviceAnswer { status: 200, proof: None, body, .. } if body == OVER => "over",
        other => panic!("{other:?}"),
    };
    for calls in [0, 1] {
        scene.fail_after(calls);
        assert_eq!(refresh(&mut scene, &owner.session), "later");
    }
    assert_eq!(refresh(&mut scene, &forged(&owner.session)), "later");
    let next = scene.login(&owner.cookies(), "alice");
    assert_eq!(refresh(&mut scene, &owner.session), "later");

    scene.wait(WINDOW - TICK);
    assert_eq!(refresh(&mut scene, &next), "later");
    scene.wait(TICK);
    assert_eq!(refresh(&mut scene, &next), "over");
    scene.logout(&next);
    assert_eq!([refresh(&mut scene, &next), refresh(&mut scene, "")], ["over"; 2]);
}

// spec: DEV-6
#[test]
fn a_link_from_another_origin_asks_for_itself_again() {
    let mut scene = binding();
    let owner = Browser::bound(&mut scene);
    scene.wait(GRACE);
    let mut follow = |cookie: &str, site: &str, mode: &str| {
        let headers = [("cookie", cookie), ("sec-fetch-site", site), ("sec-fetch-mode", mode)];
        let mut exchange = scene.arrive("GET /", &headers);
        let error = scene.run(&mut exchange, Lookup::new(Activity::Counts)).err()?;
        assert_eq!((error.kind(), error.status()), (ErrorKind::Answered, 401));
        Some(Refusal::from(&error))
    };
    for site in ["cross-site", "same-site"] {
        let bounce = follow(&owner.session, site, "navigate").unwrap();
        assert!(bounce.status == 401 && bounce.headers.contains(&("refresh", "0".into())));
        assert_eq!(follow(&owner.cookies(), site, "navigate"), None);
        assert_eq!(follow(&owner.session, site, "no-cors"), None);
    }
    assert_eq!(follow(&owner.session, "same-origin", "navigate"), None);
}

// spec: DEV-7
#[test]
fn a_replacement_keeps_the_binding_and_a_read_stays_one_call() {
    let mut scene = binding();
    let mut owner = Browser::bound(&mut scene);
    scene.wait(GRACE);
    owner.session = scene.promote(&owner.cookies());
    assert!(!scene.admits(&owner.session));
    for _ in 0..2 {
        scene.wait(SECOND);
        scene.forget();
        assert!(scene.open(&owner.cookies()).is_device_bound());
        assert_eq!((scene.calls(), scene.record(&owner.session).active), (1, scene.now));
        owner.refresh(&mut scene);
    }
    assert!(scene.admin(List::of_user("alice"))[0].device_bound);
}

// spec: DEV-7
#[test]
fn a_route_can_require_a_proof() {
    let mut scene = binding();
    let (owner, unbound) = (Browser::bound(&mut scene), scene.login("", "bob"));
    let mut refusal = |cookie: &str, require: &Require| {
        let exchange = scene.open(cookie);
        exchange.require(&scene.policy, require, || scene.now).err().map(|e| (e.kind(), e.status()))
    };
    assert_eq!(refusal(&owner.cookies(), &Require::device_bound()), None);
    for cookie in [&owner.session, &unbound] {
        assert_eq!(refusal(cookie, &Require::device_bound()), Some((ErrorKind::NotBound, 403)));
        assert_eq!(refusal(cookie, &Require::login()), None);
    }
    let both = Require::role("admin").and_device_bound();
    assert_eq!(refusal(&owner.cookies(), &both), Some((ErrorKind::MissingRole, 403)));
}

// spec: DEV-7, HTTP-14
#[test]
fn binding_is_refused_for_a_cookie_that_serves_more_than_one_secure_origin() {
    let changes: [Change; 5] = [
        |s| s.cookie.insecure_http_for_development = true,
        |s| s.cookie.partitioned = true,
        |s| (s.cookie.name, s.cookie.domain) = ("s".into(), Some("example.com".into())),
        |s| (s.cookie.name, s.cookie.path) = ("s".into(), "/a\"b".into()),
        |s| s.base_path = "/a\"b".into(),
    ];
    for change in changes {
        policy(change).unwrap();
        let error = policy(|s| {
            s.bind_device = true;
            change(s);
        });
        assert!(error.unwrap_err().to_string().starts_with("the setting `bind_device` needs "));
    }
}

// spec: DEV-2, HTTP-11
#[test]
fn the_endpoints_lie_under_the_cookies_path_and_take_only_the_sites_own_posts() {
    let mut scene = Scene::with(|s| {
        (s.bind_device, s.base_path) = (true, "/shop".into());
        (s.cookie.name, s.cookie.path) = ("__Secure-s".into(), "/shop/app/".into());
    });
    let is_due =
        |line, site| DeviceEndpoint::is_due(&scene.arrive(line, &[("sec-fetch-site", site)]));
    assert!(is_due("POST /app/.hallpass/refresh", "same-origin"));
    assert!(!is_due("POST /app/.hallpass/refresh", "cross-site"));
    for line in ["GET /app/.hallpass/refresh", "POST /app/.hallpass/x", "POST /.hallpass/refresh"] {
        assert!(!is_due(line, "same-origin"), "{line}");
    }

    let (session, offer) = offered(&mut scene);
    assert!(offer.contains(r#";path="/shop/app/.hallpass/register";"#), "{offer}");
    let headers = [("cookie", &*session), ("secure-session-response", &Key::new(1).sign(&offer))];
    let mut exchange = scene.arrive("POST /app/.hallpass/register", &headers);
    let endpoint = DeviceEndpoint::new(scene.entropy());
    scene.run(&mut exchange, endpoint).unwrap();
    assert!(!DeviceEndpoint::is_due(&exchange));
    let answer =
        Refusal::from(exchange.respond(&scene.policy, 404, || scene.now).refusal().unwrap());
    let attributes = "HttpOnly; Secure; SameSite=Lax; Path=/shop/app/";
    let instructions = json!({
        "session_identifier": "__Secure-s.3NCr4Tz2T4gMbBvObfF2lw",
        "refresh_url": "/shop/app/.hallpass/refresh",
        "scope": {"include_site": false},
        "credentials": [{"type": "cookie", "name": "__Secure-proof-s", "attributes": attributes}],
    });
    assert_eq!(serde_json::from_str::<Value>(&answer.body).unwrap(), instructions);
}

// spec: HTTP-9, TOK-5
#[test]
fn a_proof_is_never_printed_and_goes_at_logout() {
    let mut scene = binding();
    let owner = Browser::bound(&mut scene);
    let mut exchange = scene.post(&owner.cookies());
    assert!(format!("{exchange:?}").contains("DeviceProof(redacted)"));
    scene.run(&mut exchange, Logout::default()).unwrap();
    let cleared = "set-cookie: __Host-proof-session=; HttpOnly; Secure; SameSite=Lax; Path=/; \
        Max-Age=0; Expires=Thu, 01 Jan 1970 00:00:00 GMT";
    assert!(scene.edits(&mut exchange, &[]).contains(&cleared.into()));
}

// spec: DEV-4, RENEW-7
#[test]
fn an_outdated_cookie_gets_a_proof_for_its_signature_and_registers_no_key() {
    let mut scene = binding();
    let mut owner = Browser::bound(&mut scene);
    let (unbound, _) = offered(&mut scene);
    let old = [owner.session.clone(), unbound];
    scene.wait(15 * MINUTE);
    owner.refresh(&mut scene);
    let new = old.clone().map(|it| scene.offer(&format!("{it}; {}", owner.proof)).unwrap());
    for _ in 0..2 {
        assert!(new.iter().all(|it| scene.admits(&format!("{it}; {}", owner.proof))));
        scene.wait(5 * MINUTE);
    }
    owner.refresh(&mut scene);
    assert!(scene.admits(&owner.cookies()));
    assert_eq!(scene.device("refresh", &old[1], "").status, 503);
}

// spec: DEV-9
#[test]
fn each_host_has_its_own_identifier_and_a_browser_keeps_the_one_that_it_holds() {
    let mut scene = binding();
    let mut owner = Browser::bound(&mut scene);
    let mut id = |scene: &mut Scene, headers: &[(&'static str, &str)]| {
        scene.usual = headers.iter().map(|(name, value)| (*name, value.to_string())).collect();
        let challenge = scene.device("refresh", &owner.session, "").challenge;
        let id = challenge.split_once(";id=").unwrap().1.to_owned();
        assert!(scene.device("refresh", "", "").body.contains(&id));
        owner.refresh(scene);
        id
    };
    let (upstream, own_page) = (("host", "app:3000"), ("sec-fetch-site", "same-origin"));
    let shop = id(&mut scene, &[("host", "Shop.example.com")]);
    assert_eq!(id(&mut scene, &[upstream, own_page, ("origin", "https://shop.example.com")]), shop);
    assert_eq!(id(&mut scene, &[upstream, ("x-forwarded-host", "shop.example.com")]), shop);
    assert_ne!(id(&mut scene, &[("host", "admin.example.com")]), shop);
    for held in ["__Host-session", "\"__Host-session\""] {
        assert_eq!(id(&mut scene, &[("sec-secure-session-id", held)]), "\"__Host-session\"");
    }

    // After another login the browser has both keys, and tries the earlier one first.
    scene.forget();
    let challenge = scene.device("refresh", &owner.session, "").challenge;
    let answer = scene.device("refresh", &owner.session, &Key::new(9).sign(&challenge));
    assert_eq!((answer.status, scene.happened()), (400, vec![]));
}

// spec: DEV-4
#[test]
fn a_challenge_expires_with_its_proof_and_is_then_replaced_once() {
    for refreshes in 0..3 {
        let mut scene = Scene::with(|s| (s.bind_device, s.signed_in.idle) = (true, 60 * MINUTE));
        let mut browser = Browser::bound(&mut scene);
        for _ in 0..refreshes {
            scene.wait(9 * MINUTE);
            browser.refresh(&mut scene);
        }
        let mut kept = Key::new(1).sign(&browser.challenge);
        for _ in 0..2 {
            scene.wait(PROOF + GRACE - TICK);
            let table = scene.table.clone();
            assert!(scene.device("refresh", &browser.session, &kept).proof.is_some());
            scene.table = table;
            scene.wait(TICK);
            let [late, again] = [(); 2].map(|()| scene.device("refresh", &browser.session, &kept));
            assert_eq!((late.status, &late.proof, again.status), (403, &None, 403));
            assert!(late.challenge == again.challenge && late.challenge != browser.challenge);
            (kept, browser.challenge) = (Key::new(1).sign(&late.challenge), late.challenge);
        }
    }
}
