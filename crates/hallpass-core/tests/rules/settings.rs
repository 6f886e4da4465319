//! The defaults, and settings that cannot work.

use std::time::Duration;

use hallpass_core::{ErrorKind, Lifetime, Policy, SameSite};

use crate::scene::*;

// spec: HTTP-14
#[test]
fn a_setting_that_cannot_work_is_refused_by_name() {
    let cases: [(&str, Change); 25] = [
        ("signed_in.idle", |s| s.signed_in.idle = Duration::ZERO),
        ("remembered.absolute", |s| s.remembered.absolute = Duration::from_secs(3650 * 86_400 + 1)),
        ("renew_every", |s| s.renew_every = Some(Duration::ZERO)),
        ("store_deadline", |s| s.store_deadline = Duration::ZERO),
        ("max_sessions", |s| s.max_sessions = 0),
        ("limits.data_bytes", |s| s.limits.data_bytes = (64 << 20) + 1),
        ("limits.key_bytes", |s| s.limits.key_bytes = 65_536),
        ("login_path", |s| s.login_path = "https://other.example/login".into()),
        ("login_path", |s| s.login_path = "/#/login".into()),
        ("cookie.name", |s| s.cookie.name = "a b".into()),
        ("cookie.name", |s| s.cookie.name = String::new()),
        ("cookie.name", |s| s.cookie.domain = Some("example.com".into())),
        ("cookie.name", |s| (s.cookie.name, s.cookie.path) = ("__HOST-s".into(), "/app".into())),
        ("cookie.path", |s| s.cookie.path = "app".into()),
        ("cookie.path", |s| s.cookie.path = "/; Domain=other.example".replace(' ', "")),
        ("cookie.domain", |s| s.cookie.domain = Some("example.com:443".into())),
        ("cookie.insecure_http_for_development", |s| {
            (s.cookie.insecure_http_for_development, s.cookie.partitioned) = (true, true)
        }),
        ("cookie.insecure_http_for_development", |s| {
            (s.cookie.insecure_http_for_development, s.cookie.same_site) = (true, SameSite::None)
        }),
        ("trusted_proxies", |s| s.trusted_proxies.push("proxy.example".into())),
        ("trusted_proxies", |s| s.trusted_proxies.push("0.0.0.0/0".into())),
        ("trusted_proxies", |s| s.trusted_proxies.push("::ffff:10.0.0.1".into())),
        ("trusted_origins", |s| s.trusted_origins.push("https://app.example/".into())),
        ("trusted_origins", |s| s.trusted_origins.push("null".into())),
        ("cross_site_exempt", |s| s.cross_site_exempt.push("hooks".into())),
        ("cross_site_exempt", |s| s.cross_site_exempt.push("/hooks*".into())),
    ];
    for (name, change) in cases {
        let error = policy(change).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Misuse
                && error.to_string().starts_with(&format!("the setting `{name}` ")),
            "{name}: {error}"
        );
    }
    policy(|s| {
        (s.limits.data_bytes, s.remembered.absolute) =
            (64 << 20, Duration::from_secs(3650 * 86_400))
    })
    .unwrap();
}

#[test]
fn the_defaults_are_the_documented_ones() {
    let policy = Policy::default();
    let (settings, day) = (policy.settings(), 24 * 60 * MINUTE);
    assert_eq!(
        [settings.signed_in, settings.anonymous],
        [Lifetime::new(30 * MINUTE, 480 * MINUTE); 2]
    );
    assert_eq!(
        (settings.remembered, settings.store_deadline),
        (Lifetime::new(14 * day, 30 * day), SECOND)
    );
    let limits = settings.limits;
    assert_eq!(
        [
            settings.max_sessions as usize,
            limits.data_bytes,
            limits.keys,
            limits.key_bytes,
            limits.user_bytes
        ],
        [100, 1_048_576, 1024, 256, 1024]
    );
    assert_eq!(self::policy(|s| s.max_sessions = 7).unwrap().settings().max_sessions, 7);
}

// spec: HTTP-14
#[test]
fn a_longer_idle_time_alone_is_refused_with_the_limit_that_would_cut_it() {
    const WEEK: Duration = Duration::from_hours(7 * 24);
    let cases: [(Change, &str); 4] = [
        (|s| s.signed_in.idle = WEEK, "`signed_in.absolute`, which ends the session after 8 hours"),
        (|s| s.anonymous.idle = WEEK, "`anonymous.absolute`, which ends the session after 8 hours"),
        (
            |s| s.remembered.idle = 5 * WEEK,
            "`remembered.absolute`, which ends the session after 30 days",
        ),
        (
            |s| s.pending.idle = 11 * MINUTE,
            "`pending.absolute`, which ends the session after 10 minutes",
        ),
    ];
    for (change, reason) in cases {
        let error = policy(change).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
    policy(|s| s.signed_in.idle = s.signed_in.absolute).unwrap();
    policy(|s| s.signed_in.absolute = MINUTE).unwrap();
    policy(|s| s.signed_in = Lifetime::new(WEEK, WEEK / 7)).unwrap();
}
