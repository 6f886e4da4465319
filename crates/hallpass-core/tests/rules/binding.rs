//! User agents, addresses and proxies.

use hallpass_core::ops::{Activity, List, Lookup};
use hallpass_core::{ErrorKind, ForwardingHeader, OnMismatch};

use crate::scene::*;

const FIREFOX: &str = "Mozilla/5.0 (X11; Linux x86_64; rv:139.0) Gecko/20100101 Firefox/139.0";
const CHROME: &str = "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36";

fn from_agent(scene: &mut Scene, agent: Option<&str>) {
    scene.usual = agent.map(|agent| ("User-Agent", agent.into())).into_iter().collect();
}

// spec: BIND-2
#[test]
fn a_version_update_is_no_mismatch_and_another_browser_or_system_is() {
    let long = format!("tool/1 ({})", "x".repeat(70_000));
    for (first, then, kept) in [
        (Some(FIREFOX), Some(&*FIREFOX.replace("139", "140")), true),
        (
            Some("Dalvik/2.1.0 (Linux; U; Android 13; Pixel 7 Build/TQ3A.230805.001)"),
            Some("Dalvik/2.1.0 (Linux; U; Android 14; Pixel 7 Build/UP1A.231005.007)"),
            true,
        ),
        (Some("my-app/1.9"), Some("my-app/1.10"), true),
        (Some("my-app-1.9"), Some("my-app-10.0rc1"), true),
        (Some("my_app_9"), Some("my_app_10"), true),
        (Some("MyApp9.1 v9 [build a]"), Some("MyApp10.0 v10 [build b]"), true),
        (Some(&long), Some(&long), true),
        (None, None, true),
        (Some(FIREFOX), Some("curl/8.5.0"), false),
        (Some(FIREFOX), Some(&FIREFOX.replace("X11; Linux x86_64", "Windows NT 10.0")), false),
        (Some(CHROME), Some(&format!("{CHROME} Edg/140.0.0.0")), false),
        (Some("curl/8.5.0"), Some("Wget/1.21"), false),
        (Some("k6/1"), Some("k9/1"), false),
        (Some("Tool (a (b) c) One"), Some("Tool (a (b) c) Two"), false),
        (Some("curl/8.5.0"), None, false),
        (None, Some(""), false),
    ] {
        let mut scene = Scene::with(|s| s.on_user_agent_mismatch = OnMismatch::Reject);
        from_agent(&mut scene, first);
        let cookie = scene.login("", "alice");
        from_agent(&mut scene, then);
        assert_eq!(scene.admits(&cookie), kept, "{first:?}, then {then:?}");
    }
}

// spec: USER-1
#[test]
fn devices_have_readable_names() {
    for (agent, browser, system) in [
        (FIREFOX, "Firefox", Some("Linux")),
        (CHROME, "Chrome", Some("Windows")),
        (
            "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Mobile/15E148 Safari/604.1",
            "Safari",
            Some("iOS"),
        ),
        (
            "Mozilla/5.0 (Linux; Android 10; K) SamsungBrowser/26.0 Chrome/122.0 Mobile Safari/537.36",
            "Samsung Internet",
            Some("Android"),
        ),
        ("python-requests/2.32 extra (a (b) c)", "python-requests extra", None),
        ("tool-19", "tool-", None),
    ] {
        let mut scene = Scene::new();
        from_agent(&mut scene, Some(agent));
        scene.login("", "alice");
        let info = scene.admin(List::of_user("alice")).remove(0);
        let device = info.device.unwrap();
        assert_eq!(
            (device.browser(), device.system(), info.user_agent.as_deref()),
            (browser, system, Some(agent))
        );
        assert_eq!(
            device.to_string(),
            system.map_or(browser.into(), |system| format!("{browser} on {system}"))
        );
    }
}

// spec: BIND-1, LIFE-3
#[test]
fn a_mismatch_is_reported_rejected_or_revoked() {
    for action in [OnMismatch::Report, OnMismatch::Reject, OnMismatch::Revoke] {
        let mut scene = Scene::with(|s| s.on_user_agent_mismatch = action);
        let (cookie, started) = (scene.login("", "alice"), scene.now);
        scene.wait(MINUTE);
        scene.forget();
        from_agent(&mut scene, Some("other"));
        assert_eq!(scene.admits(&cookie), action == OnMismatch::Report);
        let mut expected = vec![format!("Mismatch {{ binding: UserAgent, action: {action:?} }}")];
        expected
            .extend((action == OnMismatch::Revoke).then(|| "Revoked { reason: Mismatch }".into()));
        assert_eq!(scene.happened(), expected);
        match action {
            OnMismatch::Report => {
                assert_eq!(scene.record(&cookie).active, started + MINUTE);
                scene.forget();
                assert_eq!(
                    (scene.admits(&cookie), scene.happened(), scene.calls()),
                    (true, vec![], 1)
                );
            }
            OnMismatch::Reject => {
                assert_eq!(scene.record(&cookie).active, started);
                assert_ne!(scene.write(&cookie, "k"), cookie);
            }
            _ => assert!(!scene.has_record(&cookie)),
        }
    }
}

// spec: BIND-1
#[test]
fn a_reported_change_is_reported_once_even_when_requests_race_and_stricter_rules_apply_at_once() {
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    scene.peer = Some("198.51.100.1");
    scene.forget();
    let rival = cookie.clone();
    scene.after(1, move |scene| {
        scene.peer = Some("203.0.113.1");
        scene.open(&rival);
        scene.wait(SECOND);
    });
    assert!(scene.admits(&cookie));
    let now = scene.now;
    assert_eq!(
        (scene.happened().len(), scene.revoking().len(), scene.record(&cookie).active),
        (2, 2, now)
    );

    scene.peer = None;
    assert!(scene.admits(&cookie) && scene.admits(&cookie));
    assert_eq!(scene.happened().len(), 0);
    scene.policy = policy(|s| {
        (s.on_address_mismatch, s.trusted_proxies) = (OnMismatch::Reject, vec!["10.0.0.1".into()])
    })
    .unwrap();
    scene.peer = Some("10.0.0.1");
    assert_eq!(
        scene.open_with(&[("cookie", &cookie), ("x-forwarded-for", "unknown")]).handle(),
        None
    );
}

fn behind_proxy(header: ForwardingHeader, learn: bool) -> Scene {
    let mut scene = Scene::with(|s| {
        (s.on_address_mismatch, s.forwarding_header, s.learn_second_family) =
            (OnMismatch::Reject, header, learn);
        s.trusted_proxies = vec!["10.0.0.0/8".into(), "fd00::1".into()];
    });
    scene.peer = Some("10.0.0.1");
    scene
}

// spec: BIND-3
#[test]
fn addresses_compare_by_network_within_their_family() {
    for (learn, visits) in [
        (
            false,
            &[
                ("192.0.2.10", true),
                ("192.0.2.77:4711", true),
                ("::ffff:192.0.2.9", true),
                ("192.0.3.10", false),
                ("junk", false),
                ("2001:db8::1", false),
            ][..],
        ),
        (
            false,
            &[
                ("2001:db8:1:2::a", true),
                ("2001:db8:1:2:ffff::b", true),
                ("2001:db8:1:3::a", false),
                ("192.0.2.10", false),
            ],
        ),
        (
            true,
            &[
                ("192.0.2.10", true),
                ("2001:db8::1", true),
                ("192.0.2.11", true),
                ("2001:db9::1", false),
                ("2001:db8::2", true),
            ],
        ),
        (true, &[("junk", true), ("unknown", true), ("192.0.2.10", false)]),
    ] {
        let mut scene = behind_proxy(ForwardingHeader::XForwardedFor, learn);
        scene.usual = vec![("x-forwarded-for", visits[0].0.into())];
        let cookie = scene.login("", "alice");
        for (address, kept) in visits {
            scene.usual = vec![("x-forwarded-for", address.to_string())];
            assert_eq!(scene.admits(&cookie), *kept, "{address} after {}", visits[0].0);
        }
    }
    let mut scene = Scene::new();
    let cookie = scene.login("", "alice");
    scene.peer = Some("2001:db8::1");
    let cookie = scene.promote(&cookie);
    assert_eq!(
        scene.admin(List::of_user("alice"))[0].address,
        Some("2001:db8::1".parse().unwrap())
    );
    assert_eq!(scene.happened(), ["Login", "RoleChange"]);
    scene.peer = Some("198.51.100.1");
    scene.open(&cookie);
    assert_eq!(scene.happened().len(), 1, "a role change keeps both families");
}

// spec: BIND-4
#[test]
fn forwarding_headers_are_read_from_the_right_and_only_from_proxies() {
    use ForwardingHeader::{Forwarded, XForwardedFor};
    for (format, peer, lines, client) in [
        (XForwardedFor, "203.0.113.5", &["192.0.2.1"][..], Some("203.0.113.5")),
        (XForwardedFor, "::ffff:10.0.0.1", &[], Some("10.0.0.1")),
        (XForwardedFor, "10.0.0.1", &["192.0.2.10, 198.51.100.1"], Some("198.51.100.1")),
        (
            XForwardedFor,
            "fd00::1",
            &["junk, 192.0.2.1", "10.0.0.2 ,[::ffff:10.0.0.3]:80"],
            Some("192.0.2.1"),
        ),
        (XForwardedFor, "10.0.0.1", &["10.0.0.3, 10.0.0.2"], Some("10.0.0.3")),
        (XForwardedFor, "10.0.0.1", &["[2001:db8::1]"], Some("2001:db8::1")),
        (XForwardedFor, "10.0.0.1", &["192.0.2.1, junk"], None),
        (XForwardedFor, "10.0.0.1", &["192.0.2.1,"], None),
        (XForwardedFor, "10.0.0.1", &["192.0.2.1:http"], None),
        (XForwardedFor, "10.0.0.1", &["[2001:db8::1]x"], None),
        (
            Forwarded,
            "10.0.0.1",
            &["for=\"open, by=x; For=\"[2001:db8::1]:4711\";proto=https"],
            Some("2001:db8::1"),
        ),
        (Forwarded, "10.0.0.1", &["for=192.0.2.1", "for=10.0.0.2"], Some("192.0.2.1")),
        (Forwarded, "10.0.0.1", &["for=192.0.2.1, proto=https"], None),
        (Forwarded, "10.0.0.1", &["for=_hidden"], None),
        (Forwarded, "10.0.0.1", &["for=\"192.0.2.1:_p-1\""], Some("192.0.2.1")),
        (Forwarded, "10.0.0.1", &["for=\"[2001:db8::1]:_p\""], Some("2001:db8::1")),
        (Forwarded, "10.0.0.1", &["for=\"192.0.2.1:_\""], None),
    ] {
        let mut scene = behind_proxy(format, false);
        let (name, ignored) = if format == Forwarded {
            ("forwarded", "x-forwarded-for")
        } else {
            ("x-forwarded-for", "forwarded")
        };
        scene.peer = Some(peer);
        scene.usual = lines
            .iter()
            .map(|line| (name, line.to_string()))
            .chain([(ignored, "for=192.0.2.99".into())])
            .collect();
        scene.login("", "alice");
        let address = scene.admin(List::of_user("alice"))[0].address;
        assert_eq!(address, client.map(|client| client.parse().unwrap()), "{lines:?}");
    }
}

// spec: BIND-5
#[test]
fn only_a_binding_that_needs_the_peer_address_asks_for_it() {
    let mut scene = Scene::new();
    scene.peer = None;
    let cookie = scene.login("", "alice");
    assert_eq!((scene.admits(&cookie), scene.happened()), (true, vec!["Login".into()]));
    scene.policy = policy(|s| s.on_address_mismatch = OnMismatch::Revoke).unwrap();
    let (mut exchange, lookup) = (scene.arrive("GET /", &[]), Lookup::new(Activity::Counts));
    assert_eq!(kind(scene.run(&mut exchange, lookup)), Some(ErrorKind::Misuse));
}
