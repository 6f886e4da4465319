//! Browsers that a user has logged in with.

use std::time::Duration;

use hallpass_core::Familiarity::{self, Known, New, Trusted};
use hallpass_core::journal::Journal;
use hallpass_core::ops::{
    ChangeBrowsers, Confirm, ListBrowsers, Logout, Recognise, Replace, RevokeEveryone, RevokeUser,
};
use hallpass_core::store::Shard;
use hallpass_core::{ErrorKind, EventKind, Exchange, Login, SiteData};

use crate::jar::{Act, Jar};
use crate::scene::*;

const NAME: &str = "__Host-browser-session";
const DAY: Duration = Duration::from_secs(86_400);
const LOG_IN: Act = |scene, it| scene.sign_in(it, "alice");
const TRUST: Act = |scene, it| scene.run(it, ChangeBrowsers::trust(30 * DAY)).map(drop);
const LOG_OUT: Act = |scene, it| scene.run(it, Logout::default());
const REVOKE_OTHERS: Act = |scene, it| scene.run(it, RevokeUser::others()).map(drop);

fn remembering() -> Scene {
    Scene::with(|it| (it.remember_browsers, it.bearer) = (true, true))
}

fn after(scene: &mut Scene, mut jar: Jar, acts: &[Act]) -> Jar {
    for act in acts {
        scene.wait(11 * SECOND);
        jar.post(scene, *act, None).unwrap();
    }
    jar
}

fn new_browser(scene: &mut Scene, acts: &[Act]) -> Jar {
    after(scene, Jar::default(), acts)
}

/// Its cookie without any session's.
fn copied(jar: &Jar) -> Jar {
    Jar(jar.0.iter().filter(|(name, _)| name == NAME).cloned().collect())
}

fn to(scene: &mut Scene, user: &str, jar: &Jar) -> Familiarity {
    let mut exchange = scene.open(&copied(jar).header());
    scene.run(&mut exchange, Recognise::new(user)).unwrap()
}

fn is<const N: usize>(scene: &mut Scene, jars: [&Jar; N]) -> [Familiarity; N] {
    jars.map(|jar| to(scene, "alice", jar))
}

fn listed(scene: &mut Scene, jar: &Jar) -> Vec<hallpass_core::BrowserInfo> {
    let mut exchange = scene.open(&jar.header());
    scene.run(&mut exchange, ListBrowsers).unwrap()
}

// spec: KNOWN-1, KNOWN-2.1, KNOWN-3.1, KNOWN-3.2
#[test]
fn a_login_makes_a_browser_known_beyond_its_logout_and_trust_lasts_its_time() {
    for mut scene in [remembering(), remembering()].into_iter().enumerate().map(|(n, mut it)| {
        (n == 1).then(|| it.deploy(encryption(&[1])));
        it
    }) {
        let asks_afterwards: Act = |scene, it| {
            LOG_IN(scene, it)?;
            scene.run(it, Recognise::new("alice")).map(|found| assert_eq!(found, New))
        };
        let jar = new_browser(&mut scene, &[asks_afterwards, LOG_OUT]);
        assert_eq!((jar.0.len(), is(&mut scene, [&jar])), (1, [Known]));
        let jar = after(&mut scene, jar, &[LOG_IN, TRUST, LOG_OUT, LOG_IN]);
        let said = scene.events.iter().filter_map(|event| match event.kind {
            EventKind::Login { browser, .. } => browser,
            _ => None,
        });
        assert_eq!(Vec::from_iter(said), [New, Known, Trusted]);
        for (wait, expected) in [
            (30 * DAY - 22 * SECOND - TICK, Trusted),
            (TICK, Known),
            (370 * DAY + 22 * SECOND - TICK, Known),
            (TICK, New),
        ] {
            scene.wait(wait);
            assert_eq!(is(&mut scene, [&jar]), [expected]);
        }
    }
}

// spec: KNOWN-2.2, KNOWN-4.1, KNOWN-7
#[test]
fn a_planted_or_earlier_value_gains_nothing_and_the_store_has_none() {
    let mut scene = remembering();
    let planted = copied(&new_browser(&mut scene, &[|scene, it| scene.sign_in(it, "mallory")]));
    let earlier = after(&mut scene, planted.clone(), &[LOG_IN]);
    let latest = after(&mut scene, earlier.clone(), &[TRUST]);
    assert_eq!(is(&mut scene, [&planted, &earlier, &latest]), [New, New, Trusted]);
    assert_eq!(to(&mut scene, "mallory", &latest), Known);
    let value = copied(&latest).0.remove(0).1;
    for secret in value.split('.') {
        let stored = format!("{:?}", scene.table.0.values().map(|it| &it.0).collect::<Vec<_>>());
        let raw = base64::Engine::decode(&base64::prelude::BASE64_URL_SAFE_NO_PAD, secret).unwrap();
        assert!(!stored.contains(format!("{raw:?}").trim_matches(['[', ']'])));
    }
    assert!(!format!("{:?}", scene.open(&latest.header())).contains(&value[..22]));
}

// spec: KNOWN-4.3
#[test]
fn either_response_of_a_double_click_leaves_the_browser_trusted_and_listed_once() {
    let mut scene = remembering();
    let mut jar = new_browser(&mut scene, &[LOG_IN]);
    for act in [TRUST, REVOKE_OTHERS] {
        scene.wait(10 * SECOND);
        let mut first = jar.clone();
        first.post(&mut scene, act, None).unwrap();
        jar.post(&mut scene, act, None).unwrap();
        assert_eq!(is(&mut scene, [&first, &jar]), [Trusted, Trusted]);
        assert_eq!(listed(&mut scene, &jar).len(), 1);
    }
}

// spec: KNOWN-3.3, KNOWN-4.2
#[test]
fn only_the_users_own_finished_login_reaches_their_browsers() {
    let mut scene = remembering();
    let mut jar =
        new_browser(&mut scene, &[|scene, it| scene.sign_in(it, Login::new("alice").pending())]);
    assert_eq!(
        (kind(jar.post(&mut scene, TRUST, None)), jar.0.len()),
        (Some(ErrorKind::NoLogin), 1)
    );
    let confirm: Act = |scene, it| {
        let confirmation = Confirm::new(scene.entropy());
        scene.run(it, confirmation)
    };
    let impersonate: Act = |scene, it| {
        let start = Replace::impersonate("bob".into(), scene.entropy());
        scene.run(it, start)
    };
    let mut jar = after(&mut scene, jar, &[confirm, impersonate]);
    assert_eq!(kind(jar.post(&mut scene, TRUST, None)), Some(ErrorKind::Impersonating));
    assert_eq!((to(&mut scene, "alice", &jar), to(&mut scene, "bob", &jar)), (Known, New));

    let mut api = scene.open("");
    scene.sign_in(&mut api, Login::new("alice").bearer()).unwrap();
    assert!(!ChangeBrowsers::is_due(&api));
    assert_eq!(kind(TRUST(&mut scene, &mut api)), Some(ErrorKind::Invalid));
    let own = new_browser(&mut scene, &[LOG_IN]);
    let mut exchange = scene.post(&own.header());
    for (duration, fault) in [(400 * DAY, None), (400 * DAY + TICK, Some(ErrorKind::Invalid))] {
        assert_eq!(kind(scene.run(&mut exchange, ChangeBrowsers::trust(duration))), fault);
    }
}

// spec: KNOWN-5.1, KNOWN-5.2
#[test]
fn revocations_end_trust_and_leave_the_browsers_known() {
    let mut scene = remembering();
    let [home, work] = [(); 2].map(|()| new_browser(&mut scene, &[LOG_IN, TRUST]));
    let changed = after(&mut scene, home.clone(), &[REVOKE_OTHERS]);
    assert_eq!(is(&mut scene, [&changed, &home, &work]), [Trusted, New, Known]);
    scene.admin(RevokeUser::all("alice"));
    assert_eq!(is(&mut scene, [&changed]), [Known]);

    let home = after(&mut scene, changed, &[LOG_IN, TRUST]);
    scene.wait(TICK);
    scene.admin(RevokeEveryone::new(vec![Shard::FIRST]));
    let work = after(&mut scene, work, &[LOG_IN, TRUST]);
    scene.wait(29 * DAY);
    assert_eq!(is(&mut scene, [&home, &work]), [Known, Trusted]);
}

// spec: KNOWN-5.3
#[test]
fn trust_that_races_a_revocation_does_not_outlast_it() {
    for (calls, of_everyone) in (0..12).flat_map(|n| [(n, false), (n, true)]) {
        let mut scene = remembering();
        let jar = new_browser(&mut scene, &[LOG_IN]);
        let (mut exchange, (sender, receiver)) =
            (scene.post(&jar.header()), std::sync::mpsc::channel());
        scene.after(calls, move |scene| {
            let mut jar = jar;
            if TRUST(scene, &mut exchange).is_ok() {
                jar.receive(scene, exchange);
            }
            sender.send(jar).unwrap();
        });
        match of_everyone {
            true => scene.admin(RevokeEveryone::new(vec![Shard::FIRST])),
            false => scene.admin(RevokeUser::all("alice")),
        };
        if !scene.is_uninterrupted() {
            assert_eq!(
                is(&mut scene, [&receiver.recv().unwrap()]),
                [Known],
                "{calls} {of_everyone}"
            );
        }
    }
}

// spec: KNOWN-6
#[test]
fn a_user_lists_and_forgets_a_bounded_number_of_browsers() {
    let mut scene = remembering();
    let (trusted, first) =
        (new_browser(&mut scene, &[LOG_IN, TRUST]), new_browser(&mut scene, &[LOG_IN]));
    let rest = Vec::from_iter((0..31).map(|_| new_browser(&mut scene, &[LOG_IN])));
    assert_eq!(is(&mut scene, [&trusted, &first, &rest[0]]), [Trusted, New, Known]);
    let all = listed(&mut scene, &rest[30]);
    assert!(
        all.len() == 32 && all[0].current && !all[1].current && all[31].trusted_until.is_some()
    );
    assert_eq!(all[0].address, "192.0.2.10".parse().ok());

    let bob = new_browser(&mut scene, &[|scene, it| scene.sign_in(it, "bob")]);
    for (jar, count) in [(&bob, 0), (&rest[30], 1), (&rest[30], 0)] {
        let mut exchange = scene.post(&jar.header());
        assert_eq!(
            scene.run(&mut exchange, ChangeBrowsers::forget(all[31].handle)).unwrap(),
            count
        );
    }
    assert_eq!(is(&mut scene, [&trusted, &rest[0]]), [New, Known]);
    assert_eq!(scene.admin(ChangeBrowsers::forget_all("alice")), 31);
    assert_eq!(is(&mut scene, [&rest[0]]), [New]);
}

// spec: KNOWN-6
#[test]
fn among_trusted_browsers_alone_the_longest_unseen_makes_room() {
    let mut scene = remembering();
    let all = Vec::from_iter((0..33).map(|_| new_browser(&mut scene, &[LOG_IN, TRUST])));
    assert_eq!(is(&mut scene, [&all[0], &all[1], &all[32]]), [New, Trusted, Trusted]);
}

#[test]
fn a_change_that_takes_trust_or_a_trusted_secret_away_counts_as_a_revocation() {
    let mut scene = remembering();
    new_browser(&mut scene, &[LOG_IN, TRUST]);
    let mut jar = new_browser(&mut scene, &[LOG_IN]);
    let meet: Act = |scene, it| {
        LOG_IN(scene, it)?;
        scene.forget();
        scene.run(it, ChangeBrowsers::meet())?;
        assert!(!ChangeBrowsers::is_due(it));
        Ok(())
    };
    for (act, revokes) in [(meet, false), (TRUST, false), (TRUST, true)] {
        scene.wait(11 * SECOND);
        scene.forget();
        jar.post(&mut scene, act, None).unwrap();
        assert_eq!(scene.revoking().into_iter().max(), Some(revokes));
    }
    scene.admin(ChangeBrowsers::forget_all("alice"));
    assert_eq!(scene.revoking(), [true]);
}

#[test]
fn a_browser_is_forgotten_in_time_while_a_later_one_keeps_the_note() {
    let mut scene = remembering();
    let (old, late) = (new_browser(&mut scene, &[LOG_IN]), new_browser(&mut scene, &[LOG_IN]));
    scene.wait(400 * DAY - 11 * SECOND);
    assert_eq!(is(&mut scene, [&old, &late]), [New, Known]);
}

#[test]
fn forgetting_what_is_not_there_stores_nothing() {
    let mut scene = remembering();
    let jar = new_browser(&mut scene, &[LOG_IN]);
    let own = listed(&mut scene, &jar)[0].handle;
    for commits in [1, 0] {
        let mut exchange = scene.post(&jar.header());
        scene.forget();
        scene.run(&mut exchange, ChangeBrowsers::forget(own)).unwrap();
        assert_eq!(scene.revoking().len(), commits);
    }
    scene.admin(ChangeBrowsers::forget_all("bob"));
    assert!(scene.revoking().is_empty());
}

// spec: KNOWN-5.1
#[test]
fn a_server_that_cannot_read_the_browsers_still_ends_their_trust() {
    let mut scene = remembering();
    let jar = new_browser(&mut scene, &[LOG_IN, TRUST]);
    let keys = scene.keys.take();
    scene.deploy(encryption(&[1]));
    scene.admin(RevokeUser::all("alice"));
    scene.keys = keys;
    assert_ne!(is(&mut scene, [&jar]), [Trusted]);
}

// spec: KNOWN-3.1
#[test]
fn a_login_whose_cookies_were_withheld_leaves_the_browsers_cookie_alone() {
    let mut scene = Scene::with(|it| (it.remember_browsers, it.cross_site_check) = (true, false));
    let mut exchange = scene
        .request("POST /acs", &[("sec-fetch-site", "cross-site"), ("sec-fetch-mode", "navigate")]);
    LOG_IN(&mut scene, &mut exchange).unwrap();
    assert!(!ChangeBrowsers::is_due(&exchange));
    assert_eq!(kind(TRUST(&mut scene, &mut exchange)), Some(ErrorKind::Invalid));
}

// spec: JOUR-2.1, JOUR-4
#[test]
fn a_store_that_goes_back_does_not_bring_trust_back() {
    let mut scene = remembering();
    scene.journal = Some(Journal::default());
    let jar = new_browser(&mut scene, &[LOG_IN, TRUST]);
    let before = scene.table.clone();
    scene.admin(RevokeUser::all("alice"));
    let replay = |scene: &mut Scene| {
        let replays = scene.journal.as_ref().unwrap().replays();
        replays.into_iter().for_each(|replay| scene.admin(replay));
    };
    replay(&mut scene);
    assert_eq!(is(&mut scene, [&jar]), [Known]);
    scene.table = before;
    assert_eq!(is(&mut scene, [&jar]), [New]);
    replay(&mut scene);
    scene.journal = None;
    assert_eq!(is(&mut scene, [&jar]), [New]);
}

#[test]
fn without_the_setting_nothing_is_set_stored_or_guessed() {
    let mut scene = Scene::new();
    let jar = new_browser(&mut scene, &[LOG_IN]);
    assert_eq!((jar.0.len(), scene.held(), scene.calls()), (1, 1, 1));
    let asked = scene.run(&mut Exchange::default(), Recognise::new("alice"));
    assert_eq!(kind(asked), Some(ErrorKind::Misuse));
    let clash =
        policy(|it| (it.remember_browsers, it.clear_on_logout) = (true, vec![SiteData::Cookies]));
    assert!(clash.unwrap_err().to_string().contains("clear_on_logout"));
}
