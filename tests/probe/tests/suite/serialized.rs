//! The `serde` feature.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hallpass::{Clock, FlashLevel, Handle, Sessions, Settings};
use hallpass_memory::MemoryStore;
use serde_json::{Value, json};
use time::OffsetDateTime;

use crate::support::enter;

/// Gives every setting a value other than its default. Add each new setting here.
const EVERYTHING: &str = r#"
signed_in = { idle = "1m", absolute = "2m" }
anonymous = { idle = "3m", absolute = "4m" }
remembered = { idle = "5m", absolute = "6m" }
pending = { idle = "7m", absolute = "8m" }
persistent_anonymous = true
clear_on_logout = ["cache", "cookies", "storage"]
count_every_request = true
activity_resolution = "3s"
renew_every = "never"
renewal_grace = "1s"
bind_device = true
remember_browsers = true
device_proof = "7m"
device_grace = "4s"
settling = "2s"
on_user_agent_mismatch = "revoke"
strict_user_agent = true
on_address_mismatch = "reject"
learn_second_family = true
on_reuse = "reject"
trusted_proxies = ["10.0.0.0/8"]
forwarding_header = "forwarded"
max_sessions = 3
when_full = "reject"
cross_site_check = false
strict_cross_site = false
trusted_origins = ["https://app.example"]
cross_site_exempt = ["/hooks/*"]
bearer = true
login_path = "/in"
factor_path = "/again"
base_path = "/shop"
realm = "shop"
store_deadline = "250ms"
refresh_wait = "30s"
limits = { data_bytes = 1, keys = 2, key_bytes = 3, user_bytes = 4 }

[cookie]
name = "s"
domain = "example.com"
path = "/shop"
same_site = "none"
partitioned = true
insecure_http_for_development = true
"#;

/// Each field's path with the first line of its value. `Debug` is derived, so it misses none.
fn fields(settings: &Settings) -> BTreeMap<String, String> {
    let (mut fields, mut path) = (BTreeMap::new(), Vec::new());
    for line in format!("{settings:#?}").lines() {
        let Some((name, value)) = line.split_once(": ") else { continue };
        path.truncate((name.len() - name.trim_start().len()) / 4 - 1);
        path.push(name.trim_start().to_owned());
        if !value.ends_with('{') {
            fields.insert(path.join("."), value.to_owned());
        }
    }
    fields
}

/// The fields that `file` gives a value other than the default.
fn changed(file: &str) -> Vec<String> {
    let (default, read) = (fields(&Settings::default()), fields(&toml::from_str(file).unwrap()));
    default.keys().filter(|name| default.get(*name) != read.get(*name)).cloned().collect()
}

#[test]
fn every_setting_can_be_read_from_a_file() {
    assert_eq!(changed(EVERYTHING), Vec::from_iter(fields(&Settings::default()).into_keys()));
    assert!(!EVERYTHING.contains("nanos"), "a duration needs `serialized::duration`");
}

#[test]
fn what_is_absent_keeps_its_own_default() {
    assert_eq!(changed(""), [""; 0]);
    for (table, key, value) in [
        ("signed_in", "absolute", "'1h'"),
        ("anonymous", "idle", "'1h'"),
        ("remembered", "idle", "'7d'"),
        ("pending", "absolute", "'1h'"),
        ("cookie", "same_site", "'strict'"),
        ("limits", "keys", "5"),
    ] {
        assert_eq!(changed(&format!("[{table}]\n{key} = {value}")), [format!("{table}.{key}")]);
    }
}

#[test]
fn durations_have_units() {
    for (text, millis) in [
        ("250ms", 250),
        ("1.5s", 1500),
        ("30m", 1_800_000),
        ("30 minutes", 1_800_000),
        ("1h 30m", 5_400_000),
        ("1h30m", 5_400_000),
        ("7d", 604_800_000),
        ("1w", 604_800_000),
    ] {
        let settings: Settings = serde_json::from_value(json!({ "renew_every": text })).unwrap();
        assert_eq!(settings.renew_every, Some(Duration::from_millis(millis)), "{text}");
    }
}

#[test]
fn a_mistake_is_an_error_that_says_what_is_expected() {
    for (file, says) in [
        ("max_session = 3", "unknown field `max_session`"),
        ("[remembered]\nidel = '7d'", "unknown field `idel`"),
        ("[cookie]\nsecure = false", "unknown field `secure`"),
        ("[limits]\nbytes = 1", "unknown field `bytes`"),
        ("remembered = '7d'", "a table with `idle`"),
        ("when_full = 'drop'", "`evict` or `reject`"),
        ("renew_every = 'off'", "or \"never\""),
        ("settling = 30", "a duration with its unit"),
    ] {
        let error = toml::from_str::<Settings>(file).unwrap_err().to_string();
        assert!(error.contains(says), "{error}");
    }
    for text in ["", "30", "-5m", "5m ago", "1mo", "1y", "never", "99999999999999999999d"] {
        let error = toml::from_str::<Settings>(&format!("settling = '{text}'")).unwrap_err();
        assert!(error.to_string().contains("a duration with its unit"), "{text}: {error}");
    }
}

// spec: LIFE-16.2
#[tokio::test]
async fn handles_go_both_ways_and_lists_events_and_flashes_go_out() {
    struct Fixed;
    impl Clock for Fixed {
        fn now(&self) -> OffsetDateTime {
            OffsetDateTime::from_unix_timestamp(4_000_000_000).unwrap()
        }
    }
    let events = Arc::new(Mutex::new(Vec::<Value>::new()));
    let seen = events.clone();
    let sessions = Sessions::builder(MemoryStore::new()).clock(Fixed).on_event(move |event| {
        assert_eq!(json!(event)["kind"], event.kind.name());
        seen.lock().unwrap().push(json!(event));
    });
    let mut request = hallpass::adapter::Request::new("POST", "/");
    request.peer = Some([192, 0, 2, 1].into());
    let agent = "Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0";
    let visit = enter(&sessions.build().unwrap(), request, [("user-agent", agent.as_bytes())]);
    let session = visit.session().await.unwrap();
    session.login("alice").await.unwrap();

    let handle = session.handle().unwrap();
    let text = handle.to_string();
    assert_eq!(serde_json::from_value::<Handle>(json!(handle)).unwrap(), handle);
    let error = serde_json::from_value::<Handle>(json!("hunter2")).unwrap_err();
    assert_eq!(error.to_string(), "that is not a session handle");

    let listed = json!(session.list().await.unwrap());
    let expected = json!({
        "handle": text,
        "created": "2096-10-02T07:06:40Z",
        "last_active": "2096-10-02T07:06:40Z",
        "device": { "browser": "Firefox", "system": "Linux" },
        "user_agent": agent,
        "address": "192.0.2.1",
        "current": true,
        "roles": [],
        "expires": "2096-10-02T07:36:40Z",
        "bearer": false,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&listed[0][key], value, "{key}");
    }

    let login = json!({
        "kind": "login",
        "replaced": null,
        "idle_deadline": "2096-10-02T07:36:40Z",
        "absolute_deadline": "2096-10-02T15:06:40Z",
        "browser": null,
        "time": "2096-10-02T07:06:40Z",
        "handle": text,
        "user": "alice",
        "impersonating": null,
        "realm": null,
        "address": "192.0.2.1",
        "device": { "browser": "Firefox", "system": "Linux" },
    });
    assert_eq!(*events.lock().unwrap(), [login]);

    session.flash(FlashLevel::Success, "Saved.").await.unwrap();
    let flashes = json!(session.take_flashes().await.unwrap());
    assert_eq!(flashes, json!([{ "level": "success", "text": "Saved." }]));

    session.revoke(handle).await.unwrap();
    let revoked = events.lock().unwrap().pop().unwrap();
    let values = ["kind", "reason", "handle", "user"].map(|key| revoked[key].as_str().unwrap());
    assert_eq!(values, ["revoked", "handle", &text, "alice"]);
}
