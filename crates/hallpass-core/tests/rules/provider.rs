//! Logout at an identity provider.

use hallpass_core::ops::{Confirm, RevokeProvider};
use hallpass_core::store::Command;
use hallpass_core::{ErrorKind, Exchange, Login};

use crate::scene::*;

fn from(user: &str, sid: &str) -> Login {
    Login::new(user).provider("https://id.example", sid)
}

fn revoke(scene: &mut Scene, sid: &str) -> usize {
    scene.admin(RevokeProvider::new("https://id.example", sid))
}

// spec: PROV-1, PROV-2
#[test]
fn a_providers_session_ends_its_logins_and_no_others() {
    let mut scene = Scene::with(|s| s.max_sessions = 5);
    let others = [
        from("alice", "t"),
        "alice".into(),
        Login::new("alice").provider("https://id.examples", ""),
    ];
    assert_eq!(kind(scene.try_login("", others[2].clone())), Some(ErrorKind::Invalid));
    assert_eq!(
        kind(scene.run(&mut Exchange::default(), RevokeProvider::new("", "s"))),
        Some(ErrorKind::Invalid)
    );
    let shifted = Login::new("alice").provider("https://id.exampl", "es");
    let others =
        [others[0].clone(), others[1].clone(), shifted].map(|login| scene.login("", login));

    let waiting = scene.login("", from("alice", "s").pending());
    let (mut exchange, confirm) = (scene.post(&waiting), Confirm::new(scene.entropy()));
    scene.run(&mut exchange, confirm).unwrap();
    let confirmed = scene.cookie(exchange).unwrap();
    scene.wait(11 * MINUTE);
    let named = [
        scene.promote(&confirmed),
        scene.login("", from("bob", "s")),
        scene.login("", from("bob", "s").pending()),
    ];
    scene.forget();
    assert_eq!(revoke(&mut scene, "s"), 3);
    assert_eq!(scene.happened(), ["Revoked { reason: Provider }"; 3]);
    assert!(!scene.commands.iter().any(|command| matches!(command, Command::Scan(_))));
    assert!(
        named.iter().all(|cookie| !scene.admits(cookie))
            && others.iter().all(|cookie| scene.admits(cookie))
    );
    scene.forget();
    assert_eq!((revoke(&mut scene, "s"), scene.revoking()), (0, vec![true; 2]));

    scene.policy = policy(|s| s.realm = Some("shop".into())).unwrap();
    assert_eq!(revoke(&mut scene, "t"), 0);
}

// spec: PROV-2
#[test]
fn a_role_change_does_not_outrun_it() {
    for calls in 0..3 {
        let mut scene = Scene::new();
        let cookie = scene.login("", from("alice", "s"));
        scene.after(calls, move |scene| drop(scene.promote(&cookie)));
        assert_eq!(revoke(&mut scene, "s"), 1);
        assert_eq!(scene.admin(hallpass_core::ops::List::of_user("alice")), []);
    }
}

// spec: PROV-1
#[test]
fn a_longer_lifetime_does_not_let_a_login_outlive_its_note() {
    let mut scene = Scene::with(|s| s.signed_in.absolute = 10 * MINUTE);
    let cookie = scene.login("", from("alice", "s"));
    scene.policy = policy(|_| {}).unwrap();
    for admitted in [true, false] {
        scene.wait(5 * MINUTE);
        assert_eq!(scene.admits(&cookie), admitted);
    }
}
