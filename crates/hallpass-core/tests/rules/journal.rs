//! What a server remembers of its endings, in case the store goes back in time.

use std::time::Duration;

use hallpass_core::journal::{Journal, Verify};
use hallpass_core::ops::{Logout, Replace, Revoke, RevokeEveryone, RevokeUser};
use hallpass_core::store::Shard;
use hallpass_core::{Exchange, Login};

use crate::old_site::{OLD, Site};
use crate::scene::{Change, Happening, MINUTE, SECOND, Scene, TICK, encryption, handle};
use crate::table::Table;

fn keeping(change: Change) -> Scene {
    let mut scene = Scene::with(change);
    scene.journal = Some(Journal::default());
    scene
}

/// Something that a server does which has no journal of these endings.
fn on_another_server<T>(scene: &mut Scene, act: impl FnOnce(&mut Scene) -> T) -> T {
    let journal = scene.journal.take();
    let outcome = act(scene);
    scene.journal = journal;
    outcome
}

fn replay(scene: &mut Scene) {
    for replay in scene.journal.as_ref().unwrap().replays() {
        scene.admin(replay);
    }
}

fn revoke_everyone(scene: &mut Scene) -> usize {
    scene.admin(RevokeEveryone::new(vec![Shard::FIRST]))
}

fn rotate(scene: &mut Scene, cookie: &str) -> String {
    let (mut exchange, rotation) = (scene.post(cookie), Replace::rotate(scene.entropy()));
    scene.run(&mut exchange, rotation).unwrap();
    scene.cookie(exchange).unwrap()
}

const ENDINGS: [Happening; 10] = [
    |scene, cookie| scene.logout(cookie),
    |scene, cookie| assert_eq!(scene.admin(Revoke::of_user("alice", handle(cookie))), 1),
    |scene, _| assert_eq!(scene.admin(RevokeUser::all("alice")), 1),
    |scene, _| assert_eq!(revoke_everyone(scene), 1),
    |scene, _| (scene.wait(2 * MINUTE), assert_eq!(revoke_everyone(scene), 1)).1,
    |scene, cookie| drop(scene.promote(cookie)),
    |scene, cookie| drop(rotate(scene, cookie)),
    |scene, cookie| drop(scene.login(cookie, "alice")),
    |scene, cookie| drop(scene.login(cookie, "bob")),
    // The cap is 1.
    |scene, _| drop(scene.login("", "alice")),
];

// spec: JOUR-1, JOUR-2, JOUR-4, JOUR-5
#[test]
fn what_has_ended_is_refused_here_at_once_and_elsewhere_after_a_replay() {
    for (n, end) in ENDINGS.into_iter().enumerate() {
        for is_encrypted in [false, true] {
            let mut scene = keeping(|settings| settings.max_sessions = 1);
            if is_encrypted {
                scene.deploy(encryption(&[1]));
            }
            let cookie = scene.login("", Login::new("alice").roles(["owner"]));
            let saved = scene.table.clone();
            end(&mut scene, &cookie);

            scene.table = saved.clone();
            assert!(on_another_server(&mut scene, |other| other.admits(&cookie)));
            assert!(!scene.admits(&cookie) && !scene.has_record(&cookie), "{n}");
            scene.table = saved;
            replay(&mut scene);
            assert!(!on_another_server(&mut scene, |other| other.admits(&cookie)), "{n}");
        }
    }
}

// spec: JOUR-1
#[test]
fn a_repeat_remembers_the_replacement_for_as_long_as_the_session_could_last() {
    let mut scene = keeping(|_| {});
    let cookie = scene.login("", "alice");
    let saved = scene.table.clone();
    for is_first in [true, false] {
        let journal = scene.journal.take_if(|_| is_first);
        let mut click = scene.post(&cookie);
        scene.change_roles(&mut click, &["reader"]).unwrap();
        scene.journal = journal.or(scene.journal.take());
    }
    scene.wait(29 * MINUTE);
    scene.journal.as_mut().unwrap().sweep(scene.now);
    scene.table = saved;
    assert!(!scene.admits(&cookie));
}

// spec: JOUR-2
#[test]
fn an_ending_covers_the_logins_earlier_tokens_and_a_replacement_only_its_own() {
    let mut scene = keeping(|_| {});
    let first = scene.login("", "alice");
    let saved = scene.table.clone();
    let second = on_another_server(&mut scene, |other| rotate(other, &first));
    let third = rotate(&mut scene, &second);
    replay(&mut scene);
    assert!(scene.admits(&third));
    scene.wait(TICK);
    scene.logout(&third);
    scene.table = saved;
    assert!(!scene.admits(&first));

    // Within a minute, the earlier login could be a later one on a clock that is behind.
    for (pause, is_covered) in [(MINUTE - TICK, false), (MINUTE, true)] {
        let first = scene.login("", "bob");
        let saved = scene.table.clone();
        scene.wait(pause);
        let second = on_another_server(&mut scene, |other| other.login(&first, "bob"));
        scene.wait(TICK);
        scene.logout(&second);
        scene.table = saved;
        assert_eq!(scene.admits(&first), !is_covered);
    }
}

// spec: JOUR-2, JOUR-4
#[test]
fn a_later_login_in_the_same_record_stays() {
    for pause in [Duration::ZERO, SECOND] {
        let mut scene = keeping(|_| {});
        let visitor = scene.write("", "cart");
        let first = scene.try_login(&visitor, "alice").unwrap();
        scene.wait(pause);
        scene.logout(&first);
        let second = on_another_server(&mut scene, |it| it.try_login(&visitor, "alice").unwrap());
        assert_eq!(handle(&first), handle(&second));
        replay(&mut scene);
        assert!(scene.admits(&second));
    }

    // It comes between the replay's read and its deletion.
    let mut scene = keeping(|_| {});
    let cookie = scene.login("", "alice");
    let saved = scene.table.clone();
    scene.logout(&cookie);
    scene.table = saved;
    let old = cookie.clone();
    scene.after(1, move |scene| drop(on_another_server(scene, |it| it.login(&old, "alice"))));
    replay(&mut scene);
    assert!(scene.has_record(&cookie));
}

// spec: JOUR-4
#[test]
fn a_replay_goes_on_after_activity_and_after_a_failure() {
    let mut scene = keeping(|_| {});
    let cookie = scene.login("", "alice");
    let saved = scene.table.clone();
    scene.logout(&cookie);
    scene.table = saved.clone();
    let old = cookie.clone();
    scene.after(1, move |scene| {
        scene.wait(SECOND);
        assert!(on_another_server(scene, |other| other.admits(&old)));
    });
    replay(&mut scene);
    assert!(!scene.has_record(&cookie));

    struct Again<'a>(&'a mut hallpass_core::journal::Replay);
    impl hallpass_core::ops::Operation for Again<'_> {
        type Output = ();
        fn step(
            &mut self,
            cx: &mut hallpass_core::ops::Context<'_>,
            reply: Option<hallpass_core::store::Reply>,
        ) -> hallpass_core::ops::Outcome<()> {
            self.0.step(cx, reply)
        }
    }
    for calls in 0..2 {
        scene.table = saved.clone();
        let mut replay = scene.journal.as_ref().unwrap().replays().remove(0);
        scene.fail_after(calls);
        scene.run(&mut Exchange::default(), Again(&mut replay)).unwrap_err();
        scene.admin(replay);
        assert!(!scene.has_record(&cookie));
    }
}

// spec: JOUR-2
#[test]
fn a_memo_says_nothing_of_a_record_that_was_read_before_its_commit() {
    let mut scene = keeping(|_| {});
    let cookie = scene.login("", "alice");
    let (stale, old) = (scene.record(&cookie).clone(), cookie.clone());
    scene.after(0, move |scene| {
        rotate(scene, &old);
        let mut stale = Some(stale);
        scene.tamper = Some(Box::new(move |reply| {
            if let Some(stale) = stale.take() {
                *reply = hallpass_core::store::Reply::Loaded(Some(stale));
            }
        }));
    });
    assert!(scene.admits(&cookie) && scene.has_record(&cookie));
}

// spec: JOUR-5
#[test]
fn one_memo_stands_for_everyone_and_spares_other_realms_and_slow_clocks() {
    let mut scene = keeping(|_| {});
    let cookies: Vec<String> = (0..70).map(|_| scene.login("", "alice")).collect();
    let mut elsewhere = scene.arrive("POST /", &[]).in_realm("shop");
    scene
        .run(&mut elsewhere, hallpass_core::ops::Lookup::new(hallpass_core::ops::Activity::Counts))
        .unwrap();
    scene.sign_in(&mut elsewhere, "alice").unwrap();
    let saved = scene.table.clone();
    let (began, before) = (scene.now + 2 * MINUTE, scene.journal.as_ref().unwrap().count());
    scene.now = began;
    assert_eq!(revoke_everyone(&mut scene), 70);
    assert_eq!(scene.journal.as_ref().unwrap().count() - before, 2, "that one, and the fence");

    let (now, slow) =
        (scene.now, hallpass_core::Timestamp::from_micros(began.as_micros() - 60_000_000));
    (scene.table, scene.now) = (saved, slow);
    let later = on_another_server(&mut scene, |other| other.try_login("", "bob").unwrap());
    // A clock that has been put back shows that the memo's time was wrong.
    assert!(scene.admits(&cookies[0]));
    scene.now = now;
    replay(&mut scene);
    assert_eq!(scene.held(), 2);
    assert!(scene.admits(&later));
}

// spec: JOUR-3, JOUR-5
#[test]
fn a_memo_lasts_as_long_as_its_record_could() {
    let is_kept_at = |scene: &Scene, after| {
        let mut journal = scene.journal.clone().unwrap();
        journal.sweep(scene.now + after);
        assert_eq!(journal.is_empty(), journal.replays().is_empty());
        !journal.is_empty()
    };
    let mut scene = keeping(|_| {});
    let cookie = scene.login("", "alice");
    scene.logout(&cookie);
    assert!(is_kept_at(&scene, 30 * MINUTE - TICK) && !is_kept_at(&scene, 30 * MINUTE));

    let (mut scene, year) = (keeping(|_| {}), 365 * 24 * 60 * MINUTE);
    revoke_everyone(&mut scene);
    let longest = scene.policy.settings().remembered.idle;
    assert!(is_kept_at(&scene, longest - TICK) && !is_kept_at(&scene, longest));
    scene.login("", Login::new("alice").lifetime(hallpass_core::Lifetime::new(year, year)));
    scene.wait(2 * MINUTE);
    for _ in 0..2 {
        revoke_everyone(&mut scene);
        assert!(is_kept_at(&scene, year - MINUTE) && !is_kept_at(&scene, year));
    }
    scene.journal.as_mut().unwrap().sweep(hallpass_core::Timestamp::default());
    assert!(!is_kept_at(&scene, 20 * MINUTE));
}

// spec: JOUR-3
#[test]
fn visitors_cannot_flush_the_journal_and_an_overflow_is_told_once_a_minute() {
    let mut scene = Scene::new();
    scene.journal = Some(Journal::with_room(2, 2));
    let end = |scene: &mut Scene, remembered| {
        let cookie = scene.login("", Login::new("alice").remember(remembered));
        let saved = scene.table.clone();
        scene.logout(&cookie);
        (cookie, saved, scene.happened().contains(&"JournalFull".into()))
    };
    let (first, saved, _) = end(&mut scene, false);
    for _ in 0..5 {
        let visitor = scene.write("", "cart");
        scene.logout(&visitor);
    }
    assert!(!end(&mut scene, false).2);
    assert_eq!(scene.journal.as_ref().unwrap().replays().len(), 4);
    scene.table = saved.clone();
    assert!(!scene.admits(&first));

    let day = 24 * 60 * MINUTE;
    let pauses = [
        TICK,
        MINUTE - 2 * TICK,
        Duration::ZERO,
        30 * MINUTE,
        MINUTE,
        day - MINUTE - 3 * TICK,
        MINUTE + TICK,
    ];
    let told = pauses.map(|pause| (scene.wait(pause), end(&mut scene, true).2).1);
    assert_eq!(told, [true, false, true, true, true, true, false]);
}

// spec: JOUR-6
#[test]
fn a_commit_without_a_reply_counts_once_the_store_shows_it() {
    for applies in [false, true] {
        for is_logout in [false, true] {
            let mut scene = keeping(|_| {});
            let cookie = scene.login("", "alice");
            let mut exchange = scene.post(&cookie);
            scene.failures_apply = applies;
            scene.fail_after(0);
            match is_logout {
                true => scene.run(&mut exchange, Logout::default()).unwrap_err(),
                false => scene.change_roles(&mut exchange, &["reader"]).unwrap_err(),
            };
            let doubt = scene.doubts.pop().unwrap();
            assert_eq!(scene.admin(Verify(&doubt)), applies);
        }
    }
    let mut scene = keeping(|_| {});
    scene.fail_after(2);
    scene.run(&mut Exchange::default(), RevokeUser::all("alice")).unwrap_err();
    let fence = scene.doubts.pop().unwrap();
    assert!(!scene.admin(Verify(&fence)));
}

// spec: JOUR-1, JOUR-4
#[test]
fn a_lost_fence_is_stored_again() {
    let mut scene = keeping(|_| {});
    let mut slow = scene.post("");
    slow.set_caller([1; 16]);
    scene.wait(SECOND);
    scene.admin(RevokeUser::all("alice"));
    scene.forget();
    replay(&mut scene);
    assert_eq!(scene.calls(), 1, "it is still there");
    scene.table = Table::default();
    replay(&mut scene);
    scene.sign_in(&mut slow, "alice").unwrap_err();
}

// spec: JOUR-1, JOUR-4
#[test]
fn an_old_librarys_login_is_not_adopted_again() {
    for is_adopted_first in [false, true] {
        let mut site = Site::new(|_| {});
        site.scene.journal = Some(Journal::with_room(1, 1));
        if is_adopted_first {
            site.adopt(OLD);
        }
        site.logout(OLD);
        site.scene.table = Table::default();
        replay(&mut site.scene);
        assert_eq!(site.user(OLD), None);
    }
    let mut site = Site::new(|_| {});
    (site.old, site.scene.journal) = (Some(crate::old_site::visitor()), Some(Journal::default()));
    site.adopt(OLD);
    assert!(site.scene.journal.unwrap().is_empty());
}
