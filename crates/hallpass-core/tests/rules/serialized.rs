//! Settings from a file, and sessions and events as JSON.

use std::time::Duration;

use hallpass_core::ops::{List, Revoke};
use hallpass_core::{Handle, Lifetime, Settings};
use serde_json::{Value, from_value, json};

use crate::scene::*;

#[test]
fn what_a_file_leaves_out_keeps_its_default() {
    let cases: [(Value, Change); 11] = [
        (json!({}), |_| {}),
        (json!({"signed_in": {"idle": "10m"}}), |s| s.signed_in.idle = 10 * MINUTE),
        (json!({"remembered": {"absolute": "20d"}}), |s| {
            s.remembered.absolute = Duration::from_hours(480)
        }),
        (json!({"pending": {}, "anonymous": {"idle": "1s", "absolute": "1h, 30m"}}), |s| {
            s.anonymous = Lifetime::new(SECOND, 90 * MINUTE)
        }),
        (json!({"store_deadline": "500ms"}), |s| s.store_deadline = SECOND / 2),
        (json!({"activity_resolution": "0s"}), |s| s.activity_resolution = Duration::ZERO),
        (json!({"renew_every": "1m"}), |s| s.renew_every = Some(MINUTE)),
        (json!({"renew_every": "1.25h"}), |s| s.renew_every = Some(75 * MINUTE)),
        (json!({"renew_every": "never"}), |s| s.renew_every = None),
        (json!({"cookie": {"partitioned": true}}), |s| s.cookie.partitioned = true),
        (json!({"limits": {"keys": 7}}), |s| s.limits.keys = 7),
    ];
    for (file, change) in cases {
        let (read, expected) = (from_value::<Settings>(file).unwrap(), policy(change).unwrap());
        assert_eq!(format!("{read:?}"), format!("{:?}", expected.settings()));
    }
}

// spec: HTTP-14
#[test]
fn a_mistake_in_a_file_is_refused_with_what_was_expected() {
    let unit = "expected a duration with its unit";
    for (file, hint) in [
        (json!({"settling": 10}), unit),
        (json!({"settling": "10"}), unit),
        (json!({"settling": "-1s"}), unit),
        (json!({"settling": "never"}), unit),
        (json!({"signed_in": {"idle": "1 month"}}), unit),
        (json!({"signed_in": {"idle": "1,800s"}}), "could mark thousands or decimals"),
        (json!({"settling": "1.800s"}), "could mark thousands or decimals"),
        (json!({"renew_every": "1,5h"}), "could mark thousands or decimals"),
        (json!({"renew_every": "off"}), "or \"never\""),
        (json!({"signed_in": "30m"}), "a table with `idle`, `absolute` or both"),
        (json!({"signed_in": {"idel": "30m"}}), "unknown field `idel`"),
        (json!({"cookie": {"secure": false}}), "unknown field `secure`"),
        (json!({"limits": {"bytes": 1}}), "unknown field `bytes`"),
        (json!({"max_session": 1}), "unknown field `max_session`"),
    ] {
        let error = from_value::<Settings>(file).unwrap_err().to_string();
        assert!(error.contains(hint), "{error}");
    }
}

// spec: TOK-5
#[test]
fn a_handle_travels_as_its_text_and_a_token_in_its_place_is_not_quoted() {
    let cookie = Scene::new().login("", "alice");
    let (handle, token) = (handle(&cookie), &cookie[cookie.len() - 64..]);
    assert_eq!(json!(handle), json!(handle.to_string()));
    assert_eq!(from_value::<Handle>(json!(handle)).unwrap(), handle);
    let error = from_value::<Handle>(json!(token)).unwrap_err();
    assert_eq!(error.to_string(), "that is not a session handle");
}

// spec: USER-1, LIFE-16
#[test]
fn a_session_and_an_event_are_written_with_their_stable_names() {
    let mut scene = Scene::new();
    let agent = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";
    scene.usual.push(("user-agent", agent.into()));
    let cookie = scene.login("", "alice");
    scene.wait(MINUTE - TICK);
    scene.open(&cookie);
    let session = json!({
        "handle": handle(&cookie),
        "created": "2027-01-15T08:00:00.000001Z",
        "last_active": "2027-01-15T08:01:00Z",
        "device": {"browser": "Firefox", "system": "Linux"},
        "user_agent": agent,
        "address": "192.0.2.10",
        "current": false,
        "impersonating": null,
        "device_bound": false,
        "roles": [],
        "expires": "2027-01-15T08:31:00Z",
        "bearer": false,
        "user": "alice",
    });
    assert_eq!(json!(scene.admin(List::of_user("alice"))), json!([session]));

    scene.admin(Revoke::of_user("alice", handle(&cookie)));
    let revoked = json!({
        "kind": "revoked",
        "reason": "handle",
        "handle": handle(&cookie),
        "user": "alice",
        "impersonating": null,
        "realm": null,
        "time": "2027-01-15T08:01:00Z",
        "address": "192.0.2.10",
        "device": {"browser": "Firefox", "system": "Linux"},
    });
    scene.arrive("POST /", &[]).stamp(scene.events.last_mut().unwrap(), scene.now);
    assert_eq!(json!(scene.events.last()), revoked);
    assert_eq!(
        scene.events.iter().map(|e| e.kind.name()).collect::<Vec<_>>(),
        ["login", "revoked"]
    );
}
