//! Writes that last for one request, and the library's own keys.

use hallpass_core::ops::{Logout, Replace, Stored, WriteData};
use hallpass_core::{Data, ErrorKind, Exchange, Login};

use crate::scene::*;

/// A request of a frame on another site, which may start no session.
fn muted(scene: &mut Scene) -> Exchange {
    scene.open_with(&[("sec-fetch-site", "cross-site")])
}

/// Writes up to 2 keys and 6 bytes, and is refused one more of each.
fn fill(scene: &mut Scene, exchange: &mut Exchange) {
    for (key, value, fits) in [
        ("a", "1", true),
        ("b", "1", true),
        ("c", "1", false),
        ("b", "123", true),
        ("b", "1234", false),
    ] {
        let refusal = kind(scene.set(exchange, key, Some(value)));
        assert_eq!(refusal, (!fits).then_some(ErrorKind::TooLarge), "{key}={value}");
    }
}

// spec: DATA-5, DATA-6
#[test]
fn the_limits_hold_to_the_byte_for_writes_that_are_not_stored() {
    let mut scene = Scene::with(|s| (s.limits.keys, s.limits.data_bytes) = (2, 6));
    let mut exchange = muted(&mut scene);
    fill(&mut scene, &mut exchange);
    assert_eq!(exchange.data().unwrap().get("b"), Some(&b"123"[..]));
}

// spec: DATA-3, DATA-6
#[test]
fn a_write_that_is_not_stored_is_reported_only_if_it_changes_something() {
    let mut scene = Scene::new();
    let mut exchange = muted(&mut scene);
    scene.set(&mut exchange, "absent", None).unwrap();
    assert!(scene.happened().is_empty());
    let first = WriteData::new([("n".into(), Some("1".into()))], scene.entropy());
    assert_eq!(scene.run(&mut exchange, first.expecting(("n".into(), None))).unwrap(), Stored::Yes);
    assert_eq!(scene.happened(), ["WriteNotStored"]);
}

// spec: DATA-7, HTTP-13
#[test]
fn a_message_after_a_bearers_logout_starts_no_session() {
    for (cookie, clears) in [("theme=dark", false), ("__Host-session=junk", true)] {
        let mut scene = Scene::with(|s| s.bearer = true);
        let mut exchange = scene.post("");
        scene.sign_in(&mut exchange, Login::new("alice").bearer()).unwrap();
        let header = format!("Bearer {}", exchange.issued_bearer().unwrap().expose());
        let mut exchange =
            scene.request("POST /", &[("authorization", &header), ("cookie", cookie)]);
        scene.run(&mut exchange, Logout::default()).unwrap();
        let flash = WriteData::new([(Data::FLASH.into(), Some("[]".into()))], scene.entropy());
        assert_eq!(scene.run(&mut exchange, flash.even_after_logout()).unwrap(), Stored::Yes);
        let is_clearing = scene.set_cookie(exchange).map(|it| it.starts_with("__Host-session=;"));
        assert_eq!((is_clearing, scene.table.0.len()), (clears.then_some(true), 0));
    }
}

// spec: ID-5, DATA-5
#[test]
fn an_impersonation_has_the_whole_of_the_limits_and_no_more() {
    let mut scene = Scene::with(|s| (s.limits.keys, s.limits.data_bytes) = (2, 6));
    let cookie = scene.login("", "alice");
    let mut exchange = scene.post(&cookie);
    scene.set(&mut exchange, "own", Some("123")).unwrap();
    let start = Replace::impersonate("bob".into(), scene.entropy());
    scene.run(&mut exchange, start).unwrap();
    fill(&mut scene, &mut exchange);
}

// spec: DATA-7, ID-5
#[test]
fn only_the_librarys_own_keys_are_reserved() {
    let keys = [Data::FLASH, "\0hallpass.actor", "hallpass.flash", "\0"];
    assert_eq!(keys.map(Data::is_reserved), [true, true, false, false]);
}
