//! Several apps or tenants in one store, and the fields of version 2.

use hallpass_core::ops::{Activity, List, Logout, Lookup, Revoke, RevokeEveryone, RevokeUser};
use hallpass_core::store::Shard;
use hallpass_core::{ErrorKind, Exchange, Request, Token};
use sha2::{Digest as _, Sha256};

use crate::jar::{Act, Jar};
use crate::scene::*;

const REALMS: [Option<&str>; 3] = [None, Some("shop"), Some("admin")];

fn enter(scene: &mut Scene, realm: Option<&str>) {
    scene.policy = policy(|s| (s.realm, s.max_sessions) = (realm.map(Into::into), 1)).unwrap();
}

/// User "1" and a visitor in each realm.
fn populated() -> (Scene, [[String; 2]; 3]) {
    let mut scene = Scene::new();
    let cookies = REALMS.map(|realm| {
        enter(&mut scene, realm);
        [scene.login("", "1"), scene.write("", "cart")]
    });
    (scene, cookies)
}

fn alive(scene: &mut Scene, cookies: &[[String; 2]; 3]) -> [[bool; 2]; 3] {
    std::array::from_fn(|n| {
        enter(scene, REALMS[n]);
        cookies[n].each_ref().map(|cookie| scene.admits(cookie))
    })
}

// spec: REALM-1, REALM-2
#[test]
fn tokens_listings_and_the_cap_stay_in_their_realm() {
    let (mut scene, cookies) = populated();
    for (n, realm) in REALMS.into_iter().enumerate() {
        enter(&mut scene, realm);
        let (foreign, own) = (&cookies[(n + 1) % 3][0], scene.admin(List::of_user("1")));
        assert_eq!((own.len(), scene.admits(foreign)), (1, false));
        scene.logout(foreign);
        scene.login(foreign, "2");
        enter(&mut scene, REALMS[(n + 1) % 3]);
        assert_eq!(scene.admin(Revoke::of_user("1", own[0].handle)), 0);
    }
    assert_eq!(alive(&mut scene, &cookies), [[true; 2]; 3]);
    enter(&mut scene, Some("shop"));
    assert_eq!(scene.admin(RevokeUser::all("1")), 1);
    assert_eq!(alive(&mut scene, &cookies), [[true; 2], [false, true], [true; 2]]);
    assert_eq!(kind(policy(|s| s.realm = Some(String::new()))), Some(ErrorKind::Misuse));
}

// spec: REALM-1
#[test]
fn a_request_can_be_put_in_another_realm_than_the_policys() {
    let (mut scene, cookies) = populated();
    let admitted = cookies.each_ref().map(|[cookie, _]| {
        let mut exchange = scene.arrive("GET /", &[("cookie", cookie)]).in_realm("shop");
        scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        exchange.user().is_some()
    });
    assert_eq!(admitted, [false, true, false]);
}

// spec: REALM-3
#[test]
fn revoking_everyone_stays_in_its_realm_and_keeps_up_with_a_role_change() {
    for (n, realm) in REALMS.into_iter().enumerate() {
        for calls in 0..5 {
            let (mut scene, cookies) = populated();
            enter(&mut scene, realm);
            let thief = cookies[n][0].clone();
            scene.after(calls, move |scene| {
                let mut exchange = scene.open(&thief);
                scene.change_roles(&mut exchange, &["admin"]).ok();
            });
            scene.forget();
            assert_eq!(scene.admin(RevokeEveryone::new(vec![Shard::FIRST])), 2);
            let left = scene.table.0.values().filter(|(record, _)| !record.sealed).count();
            assert_eq!((scene.revoking().pop(), left), (Some(true), 4));
            assert_eq!(alive(&mut scene, &cookies), std::array::from_fn(|m| [m != n; 2]));
        }
    }
}

/// Gives a body whose only field is its name these bytes for its fields.
pub fn with_fields(body: &mut Vec<u8>, fields: &[u8]) {
    assert!(body.split_off(body.len() - 12).starts_with(b"\x01\x1e\0\x04"));
    body.extend(fields);
    let sum = Sha256::new().chain_update(b"hallpass/body\0").chain_update(&body).finalize();
    body.extend(&sum[..4]);
}

// spec: REC-3
#[test]
fn a_field_that_must_be_understood_refuses_the_body_and_another_is_kept() {
    for (fields, readable) in [
        (&b"\x01\xfe\0\x02hi"[..], true),
        (b"\x02\xfc\0\0\xfe\0\x02hi", true),
        (b"\x01\xff\0\x02hi", false),
        (b"\x02\xfe\0\x02hi\xfc\0\0", false),
        (b"\x02\xfe\0\0\xfe\0\0", false),
        (b"\x01\x01\0\x02hi", false),
        (b"\0", false),
    ] {
        let mut scene = Scene::new();
        let cookie = scene.login("", "alice");
        with_fields(&mut scene.record(&cookie).body, fields);
        assert_eq!(scene.admits(&cookie), readable, "{fields:?}");
        if readable {
            scene.wait(15 * MINUTE);
            let renewed = scene.offer(&cookie).unwrap();
            let promoted = scene.promote(&renewed);
            let (body, fields) = (&scene.record(&promoted).body, &fields[1..]);
            assert!(body.windows(fields.len()).any(|kept| kept == fields));
        }
    }
    let mut scene = Scene::with(|s| s.realm = Some("shop".into()));
    let token = Token::parse(&scene.login("", "1").as_bytes()[15..]).unwrap();
    let (handle, (record, _)) = scene.table.0.first_key_value().unwrap();
    assert!(record.body[0] == 2 && *handle != token.handle());
}

// spec: REALM-4
#[test]
fn realms_under_paths_of_one_host_keep_their_own_cookies() {
    fn ask(scene: &mut Scene, jar: &mut Jar, realm: &str, act: Act) -> Exchange {
        let (cookies, request) = (jar.header(), Request::new("POST", "/"));
        let headers = [("cookie", cookies.as_bytes())];
        let mut exchange = match realm {
            "root" => Exchange::new(&scene.policy, request, headers, scene.now).in_realm(realm),
            _ => Exchange::below_root(&scene.policy, realm, request, headers, scene.now),
        };
        scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
        act(scene, &mut exchange).unwrap();
        jar.receive(scene, exchange.clone());
        exchange
    }
    let (read, login): (Act, Act) = (|_, _| Ok(()), |scene, it| scene.sign_in(it, "1"));
    let write: Act = |scene, it| scene.set(it, "cart", Some("1")).map(drop);
    let mut scene = Scene::new();
    enter(&mut scene, Some("a"));
    let (usual, visitor) = (scene.login("", "1"), scene.write("", "cart"));
    enter(&mut scene, None);
    let guest = format!("__Host-guest-session={}", visitor.split_once('=').unwrap().1);
    assert!(ask(&mut scene, &mut Jar::of(&guest), "a", read).handle().is_some());

    // A login under the usual name moves to its realm's at once.
    let mut jar = Jar::of(&usual);
    for (realm, act) in [("a", read), ("b", write), ("c", write), ("b", login), ("root", login)] {
        ask(&mut scene, &mut jar, realm, act);
    }
    ask(&mut scene, &mut jar, "b", |scene, it| scene.run(it, Logout::default()));
    let seen = ["root", "a", "b", "c"].map(|realm| ask(&mut scene, &mut jar, realm, read));
    let seen = seen.map(|it| (it.user().is_some(), it.handle().is_some()));
    assert_eq!(
        (seen, jar.0.len()),
        ([(true, true), (true, true), (false, false), (false, true)], 3)
    );

    let mut failed =
        Exchange::below_root(&scene.policy, "a", Request::new("POST", "/"), [], scene.now);
    scene.run(&mut failed, Lookup::new(Activity::Counts)).unwrap();
    scene.fail_after(0);
    login(&mut scene, &mut failed).unwrap_err();
    let tag = jar.0.iter().find_map(|(name, _)| name.strip_prefix("__Host-session.")).unwrap();
    assert!(scene.cookies(failed)[0].starts_with(&format!("__Host-spare-session-{tag}-")));

    // One that is still under the usual name must not take over after the logout.
    enter(&mut scene, Some("a"));
    jar.store(&scene.login("", "1"));
    enter(&mut scene, None);
    ask(&mut scene, &mut jar, "a", |scene, it| scene.run(it, Logout::default()));
    assert!(ask(&mut scene, &mut jar, "a", read).user().is_none());
}

fn named(name: &'static str) -> hallpass_core::Policy {
    policy(|s| (s.cookie.name, s.bearer) = (name.into(), true)).unwrap()
}

// spec: TOK-8
#[test]
fn a_session_is_nothing_under_another_cookie_name() {
    let names = ["__Host-session", "__Host-admin", "session"];
    for (own, other) in
        names.into_iter().flat_map(|a| names.map(|b| (a, b))).filter(|it| it.0 != it.1)
    {
        let mut scene = Scene::new();
        scene.policy = named(own);
        let (cookie, mut api) = (scene.login("", "alice"), scene.post(""));
        scene.sign_in(&mut api, hallpass_core::Login::new("alice").bearer()).unwrap();
        let bearer = format!("Bearer {}", api.issued_bearer().unwrap().expose());
        let (table, copy) =
            (scene.table.clone(), cookie.replace(&format!("{own}="), &format!("{other}=")));

        scene.policy = named(other);
        scene.forget();
        for pause in [MINUTE, 60 * MINUTE] {
            scene.wait(pause);
            assert!(!scene.admits(&copy));
            assert!(scene.open_with(&[("authorization", &bearer)]).user().is_none());
            scene.logout(&copy);
            assert_eq!((scene.happened().len(), &scene.table), (0, &table));
        }
    }
}

// spec: TOK-8, LIFE-20
#[test]
fn a_login_under_another_name_gets_no_token_of_this_ones() {
    let mut scene = Scene::new();
    let planted = as_login(&scene.write("", "cart"));
    let victim = scene.login(&planted, "alice");
    scene.policy = named("__Host-admin");
    let other = scene.login(&planted.replace("session=", "admin="), "alice");
    assert!(handle(&other) != handle(&victim) && scene.admits(&other));
}
