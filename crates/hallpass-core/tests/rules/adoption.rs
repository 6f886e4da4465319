//! Taking over another library's sessions.

use std::time::Duration;

use hallpass_core::ops::{Adopt, List, Logout, RevokeEveryone, RevokeUser};
use hallpass_core::store::Shard;
use hallpass_core::{
    ErrorKind, EventKind, Login, OldCookie, OldSession, Require, Settings, WhenFull,
};

use crate::old_site::*;
use crate::scene::*;

const DAY: Duration = Duration::from_secs(86_400);
const SAFARI: &str = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 \
    (KHTML, like Gecko) Version/18.0 Safari/605.1.15";
const PLAYER: &str = "AppleCoreMedia/1.0.0.24A335 (Macintosh; U; Intel Mac OS X 15_0; en_us)";

// spec: ADOPT-3, ADOPT-6, ADOPT-8, ADOPT-11
#[test]
fn an_old_cookie_leads_to_one_session_until_a_grace_after_the_new_one_is_used() {
    for can_delete in [false, true] {
        let mut site = Site { can_delete, ..Site::new(|_| {}) };
        let new = site.adopt(OLD);
        assert_eq!(
            (site.adopt(OLD), site.old.is_none(), site.sessions()),
            (new.clone(), can_delete, 1)
        );
        assert_eq!(site.scene.happened(), ["Adopted { left_out: [] }"]);
        let (exchange, now) = (site.get(&new), site.scene.now);
        assert!(exchange.require(&site.scene.policy, &Require::recent(DAY), || now).is_err());
        assert_eq!(site.scene.keys(&new), ["cart"]);

        site.scene.wait(5 * MINUTE - TICK);
        let straggler = site.get(OLD);
        assert!(straggler.user().is_some() && site.cookies(straggler).is_empty());
        site.scene.wait(TICK);
        assert_eq!(site.user(OLD), None);
        site.logout(OLD);
        assert_eq!(site.user(&new).as_deref(), Some("alice"));
    }
}

// spec: ADOPT-3
#[test]
fn a_rival_that_gets_in_at_any_step_makes_the_same_session() {
    for (calls, cap) in (0..6).flat_map(|calls| [(calls, 1), (calls, 9)]) {
        let mut site = Site::new(|s| (s.max_sessions, s.when_full) = (cap, WhenFull::Reject));
        site.scene.after(calls, |scene| {
            let mut exchange = scene.arrive("GET /", &[("cookie", OLD)]);
            let rival = Adopt::new(visitor().signed_in("alice"), &scene.entropy());
            scene.run(&mut exchange, rival).unwrap();
        });
        assert_eq!((site.user(OLD).as_deref(), site.sessions()), (Some("alice"), 1));
    }
}

// spec: ADOPT-3, ADOPT-4
#[test]
fn a_spent_cookie_stays_dead_for_every_user_and_in_every_realm() {
    let realms = [None, Some("shop"), Some("admin")];
    for (first, old) in
        realms.into_iter().flat_map(|it| [(it, visitor()), (it, visitor().signed_in("alice"))])
    {
        let mut site = Site { old: Some(old), ..Site::new(|s| s.realm = first.map(Into::into)) };
        site.adopt(OLD);
        assert_eq!(site.scene.admin(RevokeEveryone::new(vec![Shard::FIRST])), 1);
        for realm in realms {
            site.deploy(|s| s.realm = realm.map(Into::into));
            for old in [visitor(), visitor().signed_in("alice"), visitor().signed_in("bob")] {
                site.old = Some(old);
                assert_eq!(site.get(OLD).handle(), None);
            }
        }
        assert_eq!(site.scene.held(), 2 + usize::from(first.is_some()));
    }
}

// spec: ADOPT-4
#[test]
fn the_notes_outlast_the_old_record_and_one_that_is_unusable_prevents_adoption() {
    let mut site = Site::new(|_| {});
    site.logout(OLD);
    for (rolled, lasts) in [(DAY, 31 * DAY), (DAY + TICK, 32 * DAY + TICK), (TICK, 32 * DAY + TICK)]
    {
        site.old = Some(OldSession::new(ID, EXPIRES + rolled).signed_in("alice"));
        assert_eq!(site.user(OLD), None);
        assert!(site.scene.table.0.values().all(|(note, _)| note.expires() == EXPIRES + lasts));
    }
    for is_damaged in [false, true] {
        let mut site = Site::new(|s| (s.max_sessions, s.when_full) = (1, WhenFull::Reject));
        let other = site.scene.login("", "alice");
        assert_eq!(site.user(OLD), None);
        site.scene.logout(&other);
        match is_damaged {
            true => site.scene.table.0.values_mut().for_each(|(note, _)| note.body.clear()),
            false => site.scene.now = EXPIRES + 31 * DAY,
        }
        site.old = Some(OldSession::new(ID, EXPIRES + 40 * DAY).signed_in("alice"));
        assert_eq!(site.user(OLD), None);
    }
}

// spec: ADOPT-3
#[test]
fn only_the_latch_can_say_which_session_was_made() {
    let mut site = Site::new(|_| {});
    site.adopt(OLD);
    let notes = site.scene.table.0.values_mut().map(|(record, _)| &mut record.body);
    let mut notes: Vec<_> = notes.filter(|body| body[0] == 0).collect();
    notes.sort();
    *notes[0] = notes[1].clone();
    assert_eq!(site.user(OLD), None);
}

// spec: ADOPT-1
#[test]
fn an_old_login_outranks_a_dead_or_anonymous_cookie_of_ours_and_no_other() {
    let mut site = Site::new(|s| s.bearer = true);
    let (bob, pending) =
        (site.scene.login("", "bob"), site.scene.login("", Login::new("bob").pending()));
    let settling = site.scene.login("", "carol");
    site.scene.promote(&settling);
    for cookie in [&bob, &pending, &settling] {
        site.get(&beside(cookie));
    }
    let mut exchange = site.scene.post("");
    site.scene.sign_in(&mut exchange, Login::new("bob").bearer()).unwrap();
    let bearer = format!("Bearer {}", exchange.issued_bearer().unwrap().expose());
    site.scene.run(&mut exchange, Logout::default()).unwrap();
    site.request("GET /", &[("cookie", OLD), ("authorization", &bearer)]);
    site.request("GET /", &[("cookie", OLD), ("sec-fetch-site", "cross-site")]);
    assert_eq!(site.asked, 0);

    site.scene.logout(&bob);
    assert_eq!((site.user(&beside(&bob)).as_deref(), site.asked), (Some("alice"), 1));

    let mut site = Site::new(|_| {});
    let ours = site.scene.write("", "theme");
    let exchange = site.get(&beside(&ours));
    let [new, ours_goes, old_goes] = &site.cookies(exchange)[..] else { panic!("three change") };
    assert!(ours.starts_with(ours_goes) && old_goes == "id=");
    assert_eq!(site.scene.keys(new), ["cart", "theme"]);
    site.scene.admin(RevokeUser::all("alice"));
    let exchange = site.get(&beside(&ours));
    site.scene.forget();
    assert_eq!(exchange.handle(), Some(handle(&ours)));
    assert_eq!((site.cookies(exchange).len(), site.scene.calls()), (0, 0));
}

// spec: ADOPT-1
#[test]
fn an_old_cookie_whose_session_was_just_replaced_leaves_ours_alone() {
    let mut site = Site::new(|_| {});
    let ours = site.scene.write("", "theme");
    site.login(OLD, "alice").unwrap();
    assert_eq!(site.get(&beside(&ours)).handle(), Some(handle(&ours)));
}

// spec: ADOPT-1
#[test]
fn an_old_cookie_that_leads_nowhere_costs_no_second_lookup() {
    let mut site = Site { old: None, ..Site::new(|_| {}) };
    let ours = site.scene.write("", "theme");
    site.scene.forget();
    assert_eq!((site.get(&beside(&ours)).handle(), site.scene.calls()), (Some(handle(&ours)), 2));
}

// spec: ADOPT-1
#[test]
fn an_anonymous_old_session_does_not_outrank_ours() {
    for is_adopted in [false, true] {
        let mut site = Site { old: Some(visitor()), can_delete: true, ..Site::new(|_| {}) };
        let ours = site.scene.write("", "theme");
        if is_adopted {
            assert_eq!(site.adopt(OLD), site.adopt(OLD));
        }
        assert_eq!(site.get(&beside(&ours)).handle(), Some(handle(&ours)));
    }
}

// spec: ADOPT-1, DATA-10
#[test]
fn a_spent_cookie_hides_none_of_a_visitors_sessions() {
    let mut site = Site::new(|_| {});
    site.logout(OLD);
    let ours = [site.scene.write("", "theme"), site.scene.write("", "state")].join("; ");
    let exchange = site.get(&beside(&ours));
    let data = exchange.data().unwrap();
    assert!(data.get("theme").is_some() && data.get("state").is_some());
}

// spec: ADOPT-7, ADOPT-10, ADOPT-11
#[test]
fn a_login_or_a_logout_spends_an_old_cookie_that_was_never_adopted() {
    let acts: [fn(&mut Site, &str); 2] =
        [Site::logout, |site, it| drop(site.login(it, "bob").unwrap())];
    for (act, can_delete) in acts.into_iter().flat_map(|act| [(act, false), (act, true)]) {
        for has_ours in [true, false] {
            let rejecting =
                |s: &mut Settings| (s.max_sessions, s.when_full) = (1, WhenFull::Reject);
            let mut site = Site { can_delete, ..Site::new(rejecting) };
            let alice = site.scene.login("", "alice");
            act(&mut site, &beside(if has_ours { &alice } else { "" }));
            site.scene.admin(RevokeUser::all("alice"));
            if can_delete {
                site.scene.table.0.clear();
            }
            assert_eq!((site.user(OLD), site.old.is_none()), (None, can_delete));
        }
    }
}

// spec: ADOPT-10, STEP-6
#[test]
fn a_pending_login_beside_a_session_spends_it_too() {
    let mut site = Site::new(|_| {});
    let ours = site.scene.login("", "alice");
    assert_eq!(site.login(&beside(&ours), Login::new("alice").pending()), None);
    assert!(site.scene.admits(&ours) && site.user(OLD).is_none());

    let mut site = Site::new(|_| {});
    let adopted = site.login(OLD, Login::new("alice").pending()).unwrap();
    assert_eq!(site.user(&adopted).as_deref(), Some("alice"));
    assert_eq!(site.login(&beside(&adopted), Login::new("alice").pending()), None);
    assert_eq!(site.user(&adopted).as_deref(), Some("alice"));
}

// spec: ADOPT-1, HTTP-18, HTTP-20
#[test]
fn a_visitor_hides_no_old_login_and_a_cacheable_response_adopts_none() {
    let mut site = Site::new(|_| {});
    let ours = site.scene.write("", "theme");
    let mut late = site.scene.arrive("GET /", &[("cookie", OLD)]);
    site.scene.edits(&mut late, &[]);
    assert_eq!(kind(late.begin_adoption(&site.scene.policy)), Some(ErrorKind::Misuse));
    assert_eq!(site.user(&beside(&ours)).as_deref(), Some("alice"));
}

// spec: HTTP-9
#[test]
fn a_logout_that_may_lack_our_cookie_clears_none_for_the_old_one() {
    let foreign = [("sec-fetch-site", "cross-site"), ("sec-fetch-mode", "navigate")];
    let relayed = [("sec-fetch-site", "same-origin"), ("sec-fetch-mode", "navigate")];
    for [from, mode] in [foreign, relayed] {
        let mut site = Site::new(|s| s.cross_site_check = false);
        let mut exchange =
            site.request("POST /", &[("cookie", OLD), from, mode, ("sec-fetch-dest", "empty")]);
        site.spend(&mut exchange);
        site.scene.run(&mut exchange, Logout::default()).unwrap();
        assert_eq!(site.cookies(exchange), [""; 0]);
    }
}

// spec: ADOPT-9, ADOPT-11
#[test]
fn an_old_record_stays_until_the_cap_lets_it_in() {
    let rejecting = |s: &mut Settings| (s.max_sessions, s.when_full) = (1, WhenFull::Reject);
    let mut site = Site { can_delete: true, ..Site::new(rejecting) };
    let other = site.scene.login("", "alice");
    site.scene.forget();
    assert_eq!((site.user(OLD), site.scene.events[0].user.as_deref()), (None, Some("alice")));
    site.scene.logout(&other);
    assert_eq!(site.user(OLD).as_deref(), Some("alice"));
}

// spec: ADOPT-7
#[test]
fn the_old_cookie_is_removed_as_it_was_set_and_only_with_a_cookie_of_ours() {
    let mut site = Site::new(|_| {});
    let mut old = OldCookie::new("id");
    (old.path, old.domain) = ("/shop".into(), Some("example.com".into()));
    let ours = policy(|s| (s.bearer, s.cookie.partitioned) = (true, true)).unwrap();
    assert_eq!(
        kind(ours.clone().adopting(OldCookie::new("__Host-session"))),
        Some(ErrorKind::Misuse)
    );
    site.scene.policy = ours.adopting(old).unwrap();

    let mut exchange = site.post(OLD);
    assert!(format!("{exchange:?}").contains("OldSecret(redacted)"));
    site.scene.sign_in(&mut exchange, Login::new("alice").bearer()).unwrap();
    assert_eq!(site.cookies(exchange), [""; 0]);

    let mut exchange = site.post(OLD);
    site.spend(&mut exchange);
    site.scene.run(&mut exchange, Logout::default()).unwrap();
    let edits = site.scene.edits(&mut exchange, &[]);
    let removal = edits.iter().find(|edit| edit.starts_with("set-cookie: id=;")).unwrap();
    assert!(removal.contains("Path=/shop") && removal.contains("Domain=example.com"));
    assert!(!removal.contains("Partitioned"));
    assert_eq!(site.asked, 2, "a cookie that the request has adopted needs no spending");
}

// spec: ADOPT-10
#[test]
fn a_logout_ends_the_adopted_session_beside_ours_and_a_malformed_login_spends_nothing() {
    let mut site = Site::new(|_| {});
    let bob = site.scene.login("", "bob");
    assert_eq!(site.login(&beside(&bob), ""), None);
    let adopted = site.adopt(OLD);
    site.logout(&beside(&bob));
    assert_eq!((site.user(&adopted), site.user(&bob)), (None, None));
}

// spec: ADOPT-9, ADOPT-12
#[test]
fn an_adoption_evicts_another_device_only_if_the_user_stays() {
    type Act = fn(&mut Site);
    let acts: [(Act, bool); 5] = [
        (|site| site.logout(OLD), false),
        (|site| drop(site.login(OLD, "bob").unwrap()), false),
        (|site| drop(site.get(OLD)), true),
        (
            |site| {
                assert_eq!(
                    site.login(OLD, "alice").map(|it| site.scene.keys(&it)).unwrap(),
                    ["cart"]
                )
            },
            true,
        ),
        (
            |site| {
                let exchange = site.post(OLD);
                assert!(
                    exchange.has_postponed_adoption()
                        && exchange.data().unwrap().get("cart").is_some()
                );
                let new = site.cookies(exchange).remove(0);
                assert_eq!(site.user(&new).as_deref(), Some("alice"));
            },
            true,
        ),
    ];
    for (act, evicts) in acts {
        let mut site = Site::new(|s| s.max_sessions = 1);
        let other = site.scene.login("", "alice");
        act(&mut site);
        assert_eq!((site.scene.admits(&other), site.sessions()), (!evicts, 1));
        assert!(evicts || site.user(OLD).is_none());
    }
}

// spec: ADOPT-12
#[test]
fn a_postponed_adoption_loses_to_a_logout_and_only_an_eviction_is_postponed() {
    let mut site = Site::new(|s| s.max_sessions = 1);
    let other = site.scene.login("", "alice");
    let mut slow = site.post(OLD);
    site.logout(OLD);
    site.resume(&mut slow);
    assert!(site.scene.set(&mut slow, "cart", Some("4")).is_err() && site.scene.admits(&other));

    let mut site = Site::new(|s| s.max_sessions = 1);
    site.scene.login("", "alice");
    let mut slow = site.post(OLD);
    site.old = None;
    site.resume(&mut slow);
    assert_eq!(slow.user(), None);

    let mut site = Site::new(|s| s.max_sessions = 1);
    site.scene.login("", "alice");
    site.scene.wait(30 * MINUTE);
    assert!(!site.post(OLD).has_postponed_adoption());
}

// spec: ADOPT-13
#[test]
fn a_media_player_that_comes_first_leaves_the_session_to_its_browser() {
    let mut site = Site::new(|s| s.on_user_agent_mismatch = hallpass_core::OnMismatch::Reject);
    let mut ask = |agent: &str| {
        let exchange = site.request("GET /", &[("cookie", OLD), ("user-agent", agent)]);
        site.scene.wait(5 * MINUTE);
        (exchange.user().is_some(), site.cookies(exchange).len())
    };
    let agents = [PLAYER, PLAYER, "curl/8", SAFARI, PLAYER];
    assert_eq!(agents.map(&mut ask), [(true, 0), (true, 0), (false, 0), (true, 2), (true, 0)]);
    assert_eq!(site.scene.admin(List::of_user("alice"))[0].user_agent.as_deref(), Some(SAFARI));
}

// spec: ADOPT-6
#[test]
fn a_slow_response_does_not_overwrite_a_later_login() {
    let mut site = Site::new(|_| {});
    let slow = site.get(OLD);
    site.login(OLD, "bob").unwrap();
    assert_eq!(site.cookies(slow), [""; 0]);
}

// spec: ADOPT-5, ADOPT-9
#[test]
fn what_cannot_be_adopted_is_anonymous_and_says_why() {
    let now = Scene::new().now;
    for (old, is_refused) in [
        (OldSession::new(ID, now).signed_in("alice"), false),
        (OldSession::new(ID, EXPIRES), false),
        (OldSession::new(&ID[1..], EXPIRES).signed_in("alice"), true),
        (visitor().signed_in(""), true),
        (visitor().signed_in(Login::new("alice").bearer()), true),
        (visitor().signed_in(Login::new("alice").provider("i", "s")), true),
    ] {
        assert!(!format!("{old:?}").contains(&ID[1..]) && format!("{old:?}").contains("keys"));
        let mut site = Site { old: Some(old), ..Site::new(|s| s.bearer = true) };
        assert_eq!((site.get(OLD).handle(), site.scene.table.0.len()), (None, 0));
        let events = site.scene.events.iter().map(|event| event.kind.name());
        assert_eq!(
            events.collect::<Vec<_>>(),
            Vec::from_iter(is_refused.then_some("adoption_refused"))
        );
    }
}

// spec: ADOPT-9
#[test]
fn the_largest_values_and_the_reserved_ones_are_left_out() {
    let old = visitor().json("a", "1").json("large", "1000").json("\0hallpass.flash", "1");
    for (keys, data_bytes, kept) in [(9, 99, 3), (2, 99, 2), (9, 16, 3), (9, 15, 2), (9, 6, 1)] {
        let limits = |s: &mut Settings| (s.limits.keys, s.limits.data_bytes) = (keys, data_bytes);
        let mut site = Site { old: Some(old.clone()), ..Site::new(limits) };
        let new = site.adopt(OLD);
        let EventKind::Adopted { left_out, .. } = site.scene.events[0].kind.clone() else {
            panic!()
        };
        assert_eq!(
            (site.scene.keys(&new), left_out.len()),
            (["a", "cart", "large"].map(String::from)[..kept].to_vec(), 4 - kept)
        );
    }
}

// spec: ADOPT-9
#[test]
fn a_values_size_is_that_of_its_key_and_its_json_together() {
    let old = Some(OldSession::new(ID, EXPIRES).json("a", "12345").json("bb", "123"));
    let mut site = Site { old, ..Site::new(|s| s.limits.keys = 1) };
    let new = site.adopt(OLD);
    assert_eq!(site.scene.keys(&new), ["bb"]);
}
