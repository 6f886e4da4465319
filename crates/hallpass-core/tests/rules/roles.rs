//! Roles that follow a user into all their sessions.

use hallpass_core::encryption::EncryptionKey;
use hallpass_core::journal::Journal;
use hallpass_core::ops::{Confirm, List, Replace, RevokeEveryone, RevokeUser, SetUserRoles, Watch};
use hallpass_core::store::Shard;
use hallpass_core::{ErrorKind, Exchange, Login};

use crate::old_site::{OLD, Site, visitor};
use crate::scene::*;

type Turn = Box<dyn FnMut(&mut Scene)>;

fn op(roles: &[&str]) -> SetUserRoles {
    SetUserRoles::new("alice", roles.iter().map(|role| role.to_string()).collect())
}

fn set(scene: &mut Scene, roles: &[&str]) -> usize {
    scene.wait(TICK);
    scene.admin(op(roles))
}

fn with(roles: &[&str]) -> Login {
    Login::new("alice").roles(roles)
}

fn roles(scene: &mut Scene, cookie: &str) -> String {
    scene.open(cookie).user().expect("a user").roles().join(" ")
}

fn scenes() -> [Scene; 2] {
    [Scene::new(), Scene::encrypted(encryption(&[1]).index_key(EncryptionKey::new([9; 32])))]
}

fn confirm(scene: &mut Scene, mut exchange: Exchange) -> String {
    let confirmation = Confirm::new(scene.entropy());
    scene.run(&mut exchange, confirmation).unwrap();
    scene.cookie(exchange).unwrap()
}

// spec: ROLE-1.1, ROLE-2.1, ROLE-2.2, ROLE-2.3, ROLE-3.1
#[test]
fn a_removed_role_goes_at_once_and_an_added_one_comes_with_the_next_cookie() {
    for mut scene in scenes() {
        let cookies = [(); 2].map(|()| scene.login("", with(&["admin", "staff"])));
        let bob = scene.login("", Login::new("bob").roles(["admin"]));
        scene.forget();
        assert_eq!(set(&mut scene, &["owner", "staff", "audit"]), 2);
        assert_eq!(scene.happened(), [r#"UserRolesSet { roles: ["owner", "staff", "audit"] }"#; 2]);
        assert_eq!(scene.admin(List::of_user("alice"))[0].roles, ["owner", "staff", "audit"]);
        for old in cookies {
            let parallel = [(); 3].map(|()| scene.open(&old));
            let offers: Vec<_> = parallel.into_iter().filter_map(|it| scene.cookie(it)).collect();
            assert_eq!(offers.len(), 1);
            assert_eq!(roles(&mut scene, &offers[0]), "owner staff audit");
            assert_eq!(scene.offer(&offers[0]), None);
            assert_eq!(roles(&mut scene, &old), "staff");
        }
        assert_eq!(roles(&mut scene, &bob), "admin");
    }
}

// spec: ROLE-2.2
#[test]
fn no_earlier_secret_ever_has_the_role_whatever_generation_it_claims() {
    let mut scene = Scene::new();
    let first = scene.login("", "alice");
    scene.wait(16 * MINUTE);
    let offered_before = scene.offer(&first).unwrap();
    set(&mut scene, &["admin"]);
    assert_eq!(roles(&mut scene, &offered_before), "");
    let mut cookies = vec![scene.offer(&offered_before).unwrap()];
    for _ in 0..3 {
        assert_eq!(roles(&mut scene, cookies.last().unwrap()), "admin");
        scene.wait(16 * MINUTE);
        cookies.push(scene.offer(cookies.last().unwrap()).unwrap());
    }
    for earlier in [first, offered_before, forged(&cookies[0])] {
        assert_eq!(roles(&mut scene, &earlier), "");
    }
}

// spec: ROLE-2.2
#[test]
fn a_role_that_comes_back_waits_for_a_secret_again() {
    let mut scene = Scene::new();
    let old = scene.login("", with(&["admin"]));
    set(&mut scene, &[]);
    set(&mut scene, &["admin"]);
    assert_eq!(roles(&mut scene, &old), "");
    let new = scene.offer(&old).unwrap();
    set(&mut scene, &["admin", "audit"]);
    assert_eq!(roles(&mut scene, &new), "admin");
    set(&mut scene, &["audit"]);
    assert_eq!(roles(&mut scene, &new), "");
}

// spec: ROLE-3.1, ROLE-3.2
#[test]
fn a_lost_offer_is_soon_made_again_even_without_renewals() {
    let mut scene = Scene::with(|it| it.renew_every = None);
    let cookie = scene.login("", "alice");
    set(&mut scene, &["admin"]);
    assert!(scene.offer(&cookie).is_some());
    for wait in [10 * SECOND, 10 * SECOND, 10 * SECOND, 5 * MINUTE] {
        scene.wait(wait - TICK);
        assert_eq!(scene.offer(&cookie), None);
        scene.wait(TICK);
        assert!(scene.offer(&cookie).is_some());
    }
}

// spec: ROLE-4
#[test]
fn a_replacement_brings_the_added_roles_unless_it_names_its_own() {
    let mut scene = Scene::with(|it| it.bearer = true);
    let mut login = scene.open("");
    scene.sign_in(&mut login, with(&["staff"]).bearer()).unwrap();
    let (token, cookie) = (login.issued_bearer().unwrap().expose(), scene.login("", "alice"));
    set(&mut scene, &["staff", "audit"]);
    let listed = scene.admin(List::of_user("alice"));
    let shown = Vec::from_iter(listed.iter().map(|it| (it.bearer, it.roles.len())));
    assert_eq!(shown, [(true, 1), (false, 2)]);
    let mut api = scene.open_with(&[("authorization", &format!("Bearer {token}"))]);
    assert_eq!(api.user().unwrap().roles(), ["staff"]);
    let rotation = Replace::rotate(scene.entropy());
    scene.run(&mut api, rotation).unwrap();
    assert_eq!(api.user().unwrap().roles(), ["staff", "audit"]);
    let promoted = scene.promote(&cookie);
    assert_eq!((&*roles(&mut scene, &promoted), scene.offer(&promoted)), ("admin", None));
}

// spec: ROLE-1.1
#[test]
fn an_actors_roles_follow_and_those_of_the_impersonation_stay() {
    let mut scene = Scene::new();
    let own = scene.login("", with(&["admin"]));
    let mut exchange = scene.open(&own);
    let start = Replace::impersonate(Login::new("bob").roles(["customer"]), scene.entropy());
    scene.run(&mut exchange, start).unwrap();
    let acting = scene.cookie(exchange).unwrap();
    let mut stopping = scene.open(&acting);
    set(&mut scene, &["staff"]);
    assert!(scene.open(&acting).actor().unwrap().roles().is_empty());
    assert_eq!(roles(&mut scene, &acting), "customer");
    let stop = Replace::stop_impersonating(scene.entropy());
    scene.run(&mut stopping, stop).unwrap();
    assert_eq!(stopping.user().unwrap().roles(), ["staff"]);
}

// spec: ROLE-5.1, ROLE-5.2
#[test]
fn a_confirmation_at_any_moment_ends_up_without_the_removed_role() {
    for (is_beside, calls) in [false, true].into_iter().flat_map(|it| (0..16).map(move |n| (it, n)))
    {
        let mut scene = Scene::new();
        let own = if is_beside { scene.login("", with(&["admin"])) } else { String::new() };
        let waiting = {
            let mut exchange = scene.open(&own);
            scene.sign_in(&mut exchange, with(&["admin"]).pending()).unwrap();
            scene.cookie(exchange).unwrap_or(own)
        };
        let (first, second) = (scene.open(&waiting), scene.open(&waiting));
        scene.after(calls, move |scene| drop(confirm(scene, first)));
        set(&mut scene, &["staff"]);
        if scene.is_uninterrupted() {
            assert_eq!(scene.open(&waiting).pending_user().unwrap().roles(), ["staff"]);
            confirm(&mut scene, second);
        }
        let listed = scene.admin(List::of_user("alice"));
        assert!(
            listed.len() == 1 && listed[0].roles == ["staff"],
            "{is_beside} {calls}: {listed:?}"
        );
    }
}

// spec: ROLE-6.1, ROLE-6.2
#[test]
fn a_login_that_is_under_way_ends_up_with_the_roles_however_the_two_interleave() {
    for (calls, is_login_inside) in (0..10).flat_map(|n| [(n, false), (n, true)]) {
        for (mut scene, has_fence) in scenes().into_iter().zip([false, true]) {
            if has_fence {
                set(&mut scene, &["admin"]);
            }
            let mut exchange = scene.open("");
            scene.wait(SECOND);
            let log_in =
                move |scene: &mut Scene| scene.sign_in(&mut exchange, with(&["admin"])).unwrap();
            let change = |scene: &mut Scene| _ = set(scene, &["staff"]);
            let [mut outer, inner]: [Turn; 2] = match is_login_inside {
                true => [Box::new(change), Box::new(log_in.clone())],
                false => [Box::new(log_in.clone()), Box::new(change)],
            };
            scene.after(calls, inner);
            outer(&mut scene);
            if scene.is_uninterrupted() {
                if is_login_inside { log_in.clone()(&mut scene) } else { change(&mut scene) }
            }
            assert_eq!(scene.admin(List::of_user("alice"))[0].roles, ["staff"], "{calls}");
        }
    }
}

// spec: ROLE-6.3
#[test]
fn a_later_login_and_the_callers_own_keep_their_roles_and_revocations_still_fence() {
    let mut scene = Scene::new();
    let (mut own, mut caller, mut slow) = (scene.open(""), Exchange::default(), scene.open(""));
    scene.wait(SECOND);
    [&mut own, &mut caller].into_iter().for_each(|it| it.set_caller([1; 16]));
    scene.run(&mut caller, op(&["staff"])).unwrap();
    scene.sign_in(&mut own, with(&["admin"])).unwrap();
    assert_eq!(own.user().unwrap().roles(), ["admin"]);
    let later = scene.try_login("", with(&["admin"])).unwrap();
    assert_eq!(roles(&mut scene, &later), "admin");

    scene.admin(RevokeUser::all("alice"));
    let mut between = scene.open("");
    set(&mut scene, &["audit"]);
    scene.admin(RevokeUser::all("bob"));
    assert_eq!(kind(scene.sign_in(&mut slow, "alice")), Some(ErrorKind::Ended));
    scene.sign_in(&mut between, with(&["admin"])).unwrap();
    assert_eq!(between.user().unwrap().roles(), ["audit"]);
}

// spec: ROLE-6.4
#[test]
fn a_note_that_cannot_be_read_grants_nothing() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let mut exchange = scene.open("");
    scene.elsewhere(None, |scene| set(scene, &["root"]));
    scene.sign_in(&mut exchange, with(&["admin"])).unwrap();
    assert!(exchange.user().unwrap().roles().is_empty());
    scene.admin(RevokeEveryone::new(vec![Shard::FIRST]));
    assert_eq!(set(&mut scene, &["staff"]), 0);
}

// spec: ROLE-6.4
#[test]
fn an_old_librarys_cookie_loses_the_role_however_late_it_comes() {
    let mut site = Site::new(|_| {});
    site.old = Some(visitor().signed_in(with(&["admin", "staff"])));
    set(&mut site.scene, &["staff", "audit"]);
    site.scene.wait(600 * MINUTE);
    assert_eq!(site.get(OLD).user().unwrap().roles(), ["staff"]);
}

// spec: ROLE-7
#[test]
fn two_calls_at_once_leave_all_sessions_alike() {
    for calls in 0..14 {
        let mut scene = Scene::new();
        (0..3).for_each(|_| drop(scene.login("", with(&["admin"]))));
        scene.after(calls, |scene| _ = set(scene, &["second"]));
        assert_eq!(set(&mut scene, &["first"]), 3);
        let listed = scene.admin(List::of_user("alice"));
        assert!(listed.iter().all(|it| it.roles == listed[0].roles), "{calls}: {listed:?}");
    }
}

// spec: ROLE-1.1
#[test]
fn it_fails_unless_every_session_has_followed() {
    let mut scene = Scene::encrypted(encryption(&[1]));
    let cookie = scene.login("", with(&["admin"]));
    for keys in [None, Some(encryption(&[2]))] {
        let outcome = scene.elsewhere(keys, |scene| scene.run(&mut Exchange::default(), op(&[])));
        assert_eq!(kind(outcome), Some(ErrorKind::Store));
    }
    scene.elsewhere(Some(encryption(&[2])), |scene| {
        let readable = scene.login("", with(&["admin"]));
        assert_eq!(kind(scene.run(&mut Exchange::default(), op(&[]))), Some(ErrorKind::Store));
        assert_eq!(roles(scene, &readable), "");
        scene.logout(&readable);
    });
    let too_many = SetUserRoles::new("alice", vec![String::new(); 256]);
    assert_eq!(kind(scene.run(&mut Exchange::default(), too_many)), Some(ErrorKind::TooLarge));
    scene.forget();
    assert_eq!((set(&mut scene, &[]), scene.revoking().pop()), (1, Some(true)));
    assert_eq!(roles(&mut scene, &cookie), "");
}

// spec: ROLE-1.2, ROLE-8
#[test]
fn a_repeat_and_a_stream_lose_the_role_but_an_added_one_disturbs_neither() {
    let mut scene = Scene::new();
    let old = scene.login("", with(&["admin", "staff"]));
    let mut exchange = scene.post(&old);
    scene.change_roles(&mut exchange, &["admin"]).unwrap();
    set(&mut scene, &["admin"]);
    assert_eq!(scene.post(&old).user().unwrap().roles(), ["admin"]);
    set(&mut scene, &["admin", "audit"]);
    assert!(scene.run(&mut exchange, Watch).unwrap());
    set(&mut scene, &["audit"]);
    assert!(!scene.run(&mut exchange, Watch).unwrap());
    assert!(scene.post(&old).user().unwrap().roles().is_empty());

    scene.set(&mut exchange, "written", Some("1")).unwrap();
    assert!(!scene.run(&mut exchange, Watch).unwrap());
    let factor = Replace::record_factor("key", scene.entropy());
    scene.run(&mut exchange, factor).unwrap();
    assert_eq!(exchange.user().unwrap().roles(), ["audit"]);
    assert!(scene.post(&old).user().unwrap().roles().is_empty());
}

// spec: JOUR-2.1
#[test]
fn a_store_that_goes_back_does_not_bring_a_role_back() {
    let mut scene = Scene::new();
    scene.journal = Some(Journal::default());
    let cookie = scene.login("", with(&["admin", "staff"]));
    let before = scene.table.clone();
    set(&mut scene, &["staff"]);
    set(&mut scene, &["staff", "audit"]);
    assert_eq!(roles(&mut scene, &cookie), "staff");
    scene.table = before;
    assert_eq!(set(&mut scene, &["admin", "staff"]), 0);
    assert!(!scene.admits(&cookie));
}
