//! The signs of theft: one is reported, and two refuse the request.

use hallpass_core::activity::Ledger;
use hallpass_core::ops::{List, Renew, Replace, Revoke, RevokeUser};
use hallpass_core::{ErrorKind, Login, OnMismatch, is_stream};

use crate::jar::Jar;
use crate::scene::*;

const FIREFOX: &str =
    "Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X) FxiOS/140.0 Safari/605";
const DESKTOP: &str = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10.15) Version/18.5 Safari/605.1.15";
const HOME: &str = "198.51.100.7";
const AWAY: &str = "203.0.113.7";
const GRACE: std::time::Duration = std::time::Duration::from_mins(5);

/// How the server learns where a client is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Direct,
    Trusted,
    Unlisted,
    TwoUnlisted,
    /// An unlisted proxy has a public address.
    Public,
    NoPeer,
    /// An unlisted proxy names a private address.
    Inside,
    /// It does not.
    Silent,
}

const TELLING: [Way; 6] =
    [Way::Public, Way::Direct, Way::Trusted, Way::Unlisted, Way::TwoUnlisted, Way::NoPeer];

fn from(scene: &mut Scene, way: Way, address: &'static str, agent: &str) {
    // The client writes what it likes to the left of the proxy's hop.
    let hops = if address == HOME { HOME.into() } else { format!("{HOME}, {address}") };
    let (peer, forwarded) = match way {
        Way::Inside => (Some("10.0.0.1"), Some(address.to_owned())),
        Way::Direct => (Some(address), (address != HOME).then(|| HOME.to_owned())),
        Way::Trusted | Way::Unlisted => (Some("10.0.0.1"), Some(hops)),
        Way::TwoUnlisted => (Some("::1"), Some(format!("{hops}, 172.17.0.1"))),
        Way::Public => (Some("192.0.2.1"), Some(hops)),
        Way::NoPeer => (None, Some(address.to_owned())),
        Way::Silent => (Some("127.0.0.1"), None),
    };
    (scene.peer, scene.usual) = (peer, vec![("user-agent", agent.into())]);
    scene.usual.extend(forwarded.map(|hops| ("x-forwarded-for", hops)));
}

/// A remembered login at home.
fn signed_in(way: Way) -> (Scene, Jar) {
    let mut scene =
        Scene::with(|s| s.trusted_proxies.extend((way == Way::Trusted).then(|| "10.0.0.1".into())));
    from(&mut scene, way, HOME, FIREFOX);
    let jar = Jar::of(&scene.login("", Login::new("alice").remember(true)));
    scene.forget();
    (scene, jar)
}

/// Has the browser get a new secret, and use it at once.
fn renew(scene: &mut Scene, jar: &mut Jar) {
    let before = jar.clone();
    scene.wait(15 * MINUTE);
    assert!(jar.is_signed_in(scene) && jar.is_signed_in(scene) && *jar != before);
}

/// The same, and uses it again a grace later. Gives the jar as it was.
fn outdate(scene: &mut Scene, jar: &mut Jar) -> Jar {
    let copy = jar.clone();
    renew(scene, jar);
    scene.wait(GRACE);
    assert!(jar.is_signed_in(scene));
    scene.forget();
    copy
}

fn is_revoked(scene: &mut Scene) -> bool {
    scene.admin(List::of_user("alice")).is_empty()
}

// spec: RENEW-6, RENEW-7
#[test]
fn a_browser_that_is_killed_before_it_saves_its_cookie_stays_signed_in() {
    for (way, wakes) in
        TELLING.into_iter().chain([Way::Silent]).flat_map(|it| [(it, HOME), (it, AWAY)])
    {
        let (mut scene, saved) = signed_in(way);
        let mut jar = saved.clone();
        for _ in 0..3 {
            renew(&mut scene, &mut jar);
            jar = saved.clone();
            scene.wait(60 * MINUTE);
            from(&mut scene, way, wakes, FIREFOX);
        }
        for _ in 0..20 {
            assert!(jar.is_signed_in(&mut scene), "{way:?}");
            scene.wait(2 * MINUTE);
        }
        assert!(jar != saved && !scene.happened().contains(&"Reuse".into()));
    }
}

// spec: RENEW-4, RENEW-7
#[test]
fn a_slow_upload_is_served_in_its_own_session() {
    for way in TELLING.into_iter().chain([Way::Silent]) {
        let (mut scene, mut jar) = signed_in(way);
        for upload in ["first", "second", "third"] {
            let old = outdate(&mut scene, &mut jar);
            let mut slow = scene.post(&old.header());
            scene.set(&mut slow, upload, Some("1")).unwrap();
            assert_eq!(scene.happened(), ["Reuse"], "{way:?}");
            jar.receive(&mut scene, slow);
            assert!(jar.data(&mut scene).contains(upload));
        }
    }
}

// spec: RENEW-7
#[test]
fn two_copies_on_one_network_both_go_on() {
    for (way, renewals) in TELLING.into_iter().flat_map(|way| [(way, 1), (way, 5)]) {
        let (mut scene, mut browser) = signed_in(way);
        let mut dock = browser.clone();
        (0..renewals).for_each(|_| drop(outdate(&mut scene, &mut browser)));
        let before = dock.clone();
        assert!(dock.is_signed_in(&mut scene) && dock != before, "it catches up at once");
        assert_eq!(scene.offer(&before.header()), None, "one offer a grace");
        for minutes in [1, 4, 6, 20, 2, 2, 2, 60] {
            scene.wait(minutes * MINUTE);
            for _ in 0..2 {
                assert!(
                    dock.is_signed_in(&mut scene) && browser.is_signed_in(&mut scene),
                    "{way:?}"
                );
            }
        }
    }
}

// spec: BIND-8, BIND-1
#[test]
fn a_renderer_and_a_desktop_mode_are_reported_once_and_outlast_a_change_of_network() {
    for way in TELLING {
        let (mut scene, mut jar) = signed_in(way);
        let address = scene.admin(List::of_user("alice"))[0].address;
        let renderers = [(Way::Silent, HOME), (Way::Inside, "10.1.2.3")];
        for (way, address) in renderers.repeat(2) {
            from(&mut scene, way, address, "node");
            assert!(jar.is_signed_in(&mut scene));
        }
        assert_eq!(scene.admin(List::of_user("alice"))[0].address, address);
        for (address, agent) in [(HOME, DESKTOP), (AWAY, DESKTOP), (HOME, FIREFOX)] {
            from(&mut scene, way, address, agent);
            assert!(jar.is_signed_in(&mut scene) && jar.is_signed_in(&mut scene), "{way:?}");
        }
        let reports = ["UserAgent", "UserAgent", "Address", "Address"];
        let reports = reports.map(|it| format!("Mismatch {{ binding: {it}, action: Report }}"));
        assert_eq!(scene.happened(), reports, "{way:?}");
        assert_eq!(scene.admin(List::of_user("alice"))[0].user_agent.as_deref(), Some(FIREFOX));
    }
}

// spec: BIND-8
#[test]
fn a_session_remembers_its_first_user_agent_and_four_more() {
    let (mut scene, mut jar) = signed_in(Way::Direct);
    for agent in ["a", "b", "c", "d", "e", "e"] {
        from(&mut scene, Way::Direct, HOME, agent);
        assert!(jar.is_signed_in(&mut scene));
    }
    for (agent, address, is_known) in [("a", AWAY, false), ("b", AWAY, true), (FIREFOX, HOME, true)]
    {
        from(&mut scene, Way::Direct, address, agent);
        assert_eq!(jar.is_signed_in(&mut scene), is_known, "{agent}");
    }
    scene.policy = policy(|s| s.on_user_agent_mismatch = OnMismatch::Reject).unwrap();
    from(&mut scene, Way::Direct, HOME, "e");
    assert!(!jar.is_signed_in(&mut scene));
}

// spec: RENEW-6
#[test]
fn a_renderer_that_cannot_pass_a_new_cookie_on_signs_nobody_out() {
    let (mut scene, mut jar) = signed_in(Way::Unlisted);
    for _ in 0..10 {
        scene.wait(8 * MINUTE);
        from(&mut scene, Way::Silent, HOME, "node");
        let mut renderer = jar.clone();
        assert!(renderer.is_signed_in(&mut scene) && renderer.is_signed_in(&mut scene));
        from(&mut scene, Way::Unlisted, HOME, FIREFOX);
        assert!(jar.is_signed_in(&mut scene));
    }
    assert!(!scene.happened().contains(&"Reuse".into()));
}

// spec: BIND-9
#[test]
fn a_login_through_a_renderer_lets_the_browser_in() {
    for (forwarded, comes, is_admitted) in [("node", FIREFOX, true), (FIREFOX, DESKTOP, false)] {
        let mut scene = Scene::new();
        from(&mut scene, Way::Silent, HOME, forwarded);
        let mut jar = Jar::of(&scene.login("", "alice"));
        from(&mut scene, Way::Unlisted, HOME, comes);
        assert_eq!(jar.is_signed_in(&mut scene), is_admitted);
    }
}

// spec: BIND-1, BIND-9, BIND-10
#[test]
fn another_browser_on_another_network_is_refused_and_costs_the_owner_nothing() {
    for (way, address) in TELLING.into_iter().flat_map(|it| [(it, AWAY), (it, "2001:db8::1")]) {
        let (mut scene, mut owner) = signed_in(way);
        let mut thief = owner.clone();
        from(&mut scene, way, address, DESKTOP);
        let before = scene.table.clone();
        assert!(!thief.is_signed_in(&mut scene) && scene.table == before, "{way:?}");
        let refusals = ["UserAgent", "Address"];
        let refusals = refusals.map(|it| format!("Mismatch {{ binding: {it}, action: Reject }}"));
        assert_eq!(scene.happened(), refusals);

        from(&mut scene, way, HOME, FIREFOX);
        outdate(&mut scene, &mut owner);
        from(&mut scene, way, address, DESKTOP);
        assert!(!thief.is_signed_in(&mut scene) && !is_revoked(&mut scene));
        assert_eq!(scene.happened(), ["Reuse"]);
        scene.policy = policy(|s| s.on_user_agent_mismatch = OnMismatch::Revoke).unwrap();
        assert!(!thief.is_signed_in(&mut scene) && is_revoked(&mut scene));
    }
}

// spec: BIND-9
#[test]
fn networks_are_told_apart_inside_a_company_and_a_second_family_can_be_allowed() {
    let mut scene = Scene::new();
    from(&mut scene, Way::Inside, "192.168.1.5", FIREFOX);
    let mut jar = Jar::of(&scene.login("", "alice"));
    for (address, is_admitted) in [("192.168.2.5", false), ("fd00::1", true)] {
        from(&mut scene, Way::Inside, address, DESKTOP);
        assert_eq!(jar.is_signed_in(&mut scene), is_admitted);
    }
    let (mut scene, mut jar) = signed_in(Way::Direct);
    scene.policy = policy(|s| s.learn_second_family = true).unwrap();
    from(&mut scene, Way::NoPeer, "2001:db8::1", DESKTOP);
    assert!(jar.is_signed_in(&mut scene));
}

// spec: RENEW-4, RENEW-6, RENEW-8
#[test]
fn two_holders_on_two_networks_lose_the_session_however_they_take_turns() {
    let places =
        TELLING.into_iter().chain([Way::Silent]).flat_map(|it| [(it, AWAY), (it, "2001:db8::1")]);
    for (way, thiefs) in places {
        for (pause, burst, first) in [1, 4, 6, 11, 16, 60].into_iter().flat_map(|pause| {
            [(pause, 1, 0), (pause, 1, 1), (pause, 2, 0), (pause, 2, 1), (pause, 3, 0)]
        }) {
            let (mut scene, jar) = signed_in(way);
            let mut holders = [(jar.clone(), HOME), (jar, thiefs)];
            for turn in first..first + 8 + 40 / pause {
                scene.wait(pause * MINUTE);
                let (jar, address) = &mut holders[turn as usize % 2];
                from(&mut scene, way, address, FIREFOX);
                (0..burst).for_each(|_| drop(jar.visit(&mut scene)));
            }
            assert!(is_revoked(&mut scene), "{way:?} {thiefs}, {burst} every {pause} from {first}");
        }
    }
}

// spec: RENEW-4, RENEW-8
#[test]
fn a_thief_who_ignores_every_offer_is_caught_too() {
    // The owner's offer is pushed out by later ones.
    for address in [HOME, AWAY] {
        let (mut scene, mut owner) = signed_in(Way::Direct);
        let copy = owner.header();
        scene.wait(15 * MINUTE);
        owner.visit(&mut scene);
        from(&mut scene, Way::Direct, address, FIREFOX);
        for _ in 0..4 {
            scene.wait(GRACE);
            assert!(scene.offer(&copy).is_some());
        }
        from(&mut scene, Way::Direct, HOME, FIREFOX);
        let before = owner.clone();
        assert_eq!(owner.is_signed_in(&mut scene), address == HOME);
        assert_eq!((is_revoked(&mut scene), owner == before), (address == AWAY, address == AWAY));
    }

    // The only network that is known is the thief's.
    let (mut scene, mut owner) = signed_in(Way::Silent);
    from(&mut scene, Way::Unlisted, AWAY, FIREFOX);
    assert!(scene.admits(&owner.header()));
    from(&mut scene, Way::Silent, HOME, FIREFOX);
    let copy = outdate(&mut scene, &mut owner).header();
    from(&mut scene, Way::Unlisted, AWAY, FIREFOX);
    assert!(scene.admits(&copy));
    scene.wait(GRACE);
    assert!(!scene.admits(&copy) && is_revoked(&mut scene));
}

// spec: RENEW-8
#[test]
fn a_copy_that_has_caught_up_leaves_the_other_its_grace() {
    let (mut scene, mut browser) = signed_in(Way::Unlisted);
    let mut dock = outdate(&mut scene, &mut browser);
    for _ in 0..2 {
        from(&mut scene, Way::Silent, HOME, FIREFOX);
        assert!(scene.admits(&dock.header()));
        from(&mut scene, Way::Unlisted, HOME, FIREFOX);
        assert!(dock.is_signed_in(&mut scene) && dock.is_signed_in(&mut scene));
        outdate(&mut scene, &mut dock);
        outdate(&mut scene, &mut dock);
        std::mem::swap(&mut dock, &mut browser);
    }
}

// spec: BIND-9
#[test]
fn another_server_of_an_unlisted_cdn_and_a_renderer_on_an_intranet_are_no_other_network() {
    let (mut scene, mut browser) = signed_in(Way::Public);
    let upload = outdate(&mut scene, &mut browser).header();
    scene.peer = Some("198.18.0.1");
    assert!(scene.admits(&upload) && browser.is_signed_in(&mut scene));
    assert_eq!(scene.happened(), ["Reuse"]);

    from(&mut scene, Way::Inside, "192.168.1.5", FIREFOX);
    let cookie = scene.login("", "bob");
    from(&mut scene, Way::Inside, "127.0.0.1", "node");
    assert!(scene.admits(&cookie));
    from(&mut scene, Way::Inside, "192.168.2.5", DESKTOP);
    assert!(!scene.admits(&cookie));
}

// spec: RENEW-8
#[test]
fn where_no_network_is_known_an_outdated_cookie_gets_one_grace_and_no_offer() {
    let (mut scene, mut owner) = signed_in(Way::Silent);
    let copy = outdate(&mut scene, &mut owner).header();
    let second = outdate(&mut scene, &mut owner).header();
    assert_eq!(scene.offer(&copy), None);
    scene.wait(GRACE - TICK);
    assert!(scene.admits(&copy) && scene.admits(&second));
    scene.wait(TICK);
    assert!(!scene.admits(&second) && is_revoked(&mut scene));

    // A generation that it merely claims earns no second grace.
    let (mut scene, mut owner) = signed_in(Way::Silent);
    let copy = outdate(&mut scene, &mut owner).header();
    assert!(scene.admits(&copy));
    let claimed = forged(&outdate(&mut scene, &mut owner).header());
    assert!(!scene.admits(&claimed) && !is_revoked(&mut scene), "its verifier is still there");
    outdate(&mut scene, &mut owner);
    assert!(!scene.admits(&claimed) && is_revoked(&mut scene));
}

// spec: RENEW-8
#[test]
fn catching_up_from_an_unknown_network_earns_no_other_copy_a_second_grace() {
    let (mut scene, mut owner) = signed_in(Way::Silent);
    let copy = outdate(&mut scene, &mut owner).header();
    assert!(scene.admits(&copy));
    renew(&mut scene, &mut owner.clone());
    renew(&mut scene, &mut owner);
    assert!(!scene.admits(&copy));
}

// spec: RENEW-2, RENEW-6, RENEW-7
#[test]
fn catch_ups_wait_for_the_grace_and_do_not_pile_up() {
    let (mut scene, jar) = signed_in(Way::Direct);
    let old = jar.header();
    let offers =
        [15, 5].map(|minutes| (scene.wait(minutes * MINUTE), scene.offer(&old).unwrap()).1);
    scene.wait(GRACE);
    (scene.is_locked, scene.ledger) = (true, Some(Ledger::new(scene.policy.settings())));
    let unconfirmed = scene.open(&offers[0]);
    assert!(!Renew::is_due(&scene.policy, &unconfirmed));
    (scene.is_locked, scene.ledger) = (false, None);
    assert!(scene.admits(&offers[0]));
    assert_eq!(scene.offer(&old), None);

    // A change of network within the grace is no lasting use.
    from(&mut scene, Way::Direct, AWAY, FIREFOX);
    assert!(scene.admits(&offers[0]));
    from(&mut scene, Way::Direct, HOME, FIREFOX);
    let sizes = [(); 8].map(|()| {
        scene.wait(GRACE);
        scene.offer(&old).unwrap();
        scene.record(&old).body.len()
    });
    assert_eq!(sizes[3], sizes[7]);
}

// spec: BIND-8, BIND-9
#[test]
fn a_renderer_behind_the_proxy_pushes_no_browser_out() {
    let mut scene = Scene::new();
    from(&mut scene, Way::Inside, "127.0.0.1", "node");
    let cookie = scene.login("", "alice");
    for agent in [[FIREFOX].as_slice(), &[DESKTOP, "node"].repeat(5)].concat() {
        from(&mut scene, Way::Inside, HOME, agent);
        assert!(scene.admits(&cookie));
    }
    from(&mut scene, Way::Inside, AWAY, FIREFOX);
    assert!(scene.admits(&cookie));
}

// spec: RENEW-9
#[test]
fn an_outdated_cookie_can_neither_replace_the_token_nor_revoke() {
    let (mut scene, mut owner) = signed_in(Way::Silent);
    let phone = scene.login("", "alice");
    let mut stale = {
        let copy = outdate(&mut scene, &mut owner);
        scene.post(&copy.header())
    };
    let rotate = Replace::rotate(scene.entropy());
    let refusals = [
        kind(scene.run(&mut stale, rotate)),
        kind(scene.change_roles(&mut stale, &["admin"])),
        kind(scene.run(&mut stale, RevokeUser::others())),
        kind(scene.run(&mut stale, Revoke::own(handle(&phone)))),
    ];
    assert_eq!(refusals, [Some(ErrorKind::Ended); 4]);
    assert!(owner.is_signed_in(&mut scene) && scene.admits(&phone));
    scene.sign_in(&mut stale, "alice").unwrap();
    assert_eq!(scene.run(&mut stale, RevokeUser::others()).unwrap(), 1);
}

// spec: RENEW-10
#[test]
fn a_stream_gets_no_renewed_cookie() {
    for (has_length, kind, encoding, streams) in [
        (true, "application/json", None, false),
        (true, "Text/Event-Stream; charset=utf-8", None, true),
        (false, "application/x-ndjson", None, true),
        (false, "", None, true),
        (false, "text/html; charset=utf-8", None, false),
        (false, "application/json", Some("gzip"), false),
        (false, "application/problem+json", Some("gzip"), false),
        (false, "application/json", None, true),
        (false, "application/jsonl", Some("gzip"), true),
    ] {
        let header = |name| if name == "content-type" { Some(kind) } else { encoding };
        assert_eq!(
            is_stream(has_length, |name| header(name).map(str::as_bytes)),
            streams,
            "{kind}"
        );
    }
    let (mut scene, jar) = signed_in(Way::Direct);
    scene.wait(15 * MINUTE);
    let mut stream = scene.open(&jar.header());
    stream.streams();
    assert_eq!(scene.cookie(stream), None);
    assert!(scene.offer(&jar.header()).is_some());
}
