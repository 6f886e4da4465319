//! A commit fails, and may have been applied all the same.

use hallpass_core::ops::{Activity, Confirm, List, Lookup, Replace, RevokeUser};
use hallpass_core::{ErrorKind, Login, WhenFull};

use crate::jar::{Act, Jar};
use crate::scene::*;

const LOGIN: Act = |scene, it| scene.sign_in(it, Login::new("alice").remember(true));
const ROLES: Act = |scene, it| scene.change_roles(it, &["admin"]);
const ROTATE: Act = |scene, it| {
    let op = Replace::rotate(scene.entropy());
    scene.run(it, op)
};
const CONFIRM: Act = |scene, it| {
    let op = Confirm::new(scene.entropy());
    scene.run(it, op)
};

fn capped() -> Scene {
    Scene::with(|s| (s.max_sessions, s.when_full, s.bearer) = (1, WhenFull::Reject, true))
}

fn with_cart(scene: &mut Scene, login: Option<Login>) -> Jar {
    let cart = scene.write("", "cart");
    Jar::of(&login.map_or(cart.clone(), |login| scene.login(&cart, login)))
}

// spec: LIFE-22, LIFE-7, INV-8, INV-13
#[test]
fn no_failure_at_any_step_costs_a_session_or_keeps_the_next_login_out() {
    let alice = || Some(Login::new("alice"));
    let cases = [
        (alice(), ROLES),
        (alice(), ROTATE),
        (alice(), LOGIN),
        (None, LOGIN),
        (Some("bob".into()), LOGIN),
        (alice().map(Login::pending), CONFIRM),
    ];
    for (n, (login, act)) in cases.into_iter().enumerate() {
        for (calls, applies, pause) in
            (0..4).flat_map(|calls| [(calls, false, 0), (calls, true, 0), (calls, true, 60)])
        {
            let mut scene = capped();
            let mut jar = with_cart(&mut scene, login.clone());
            scene.failures_apply = applies;
            let outcome = kind(jar.post(&mut scene, act, Some(calls)));
            assert!(outcome == Some(ErrorKind::Store) || (outcome.is_none() && calls > 0));
            scene.wait(pause * SECOND);
            let next = jar.visit(&mut scene);
            let case = format!("case {n} after {calls} calls, applied: {applies}");
            let has_cart = next.data().is_some_and(|data| data.get("cart").is_some());
            assert!(has_cart || (n == 4 && next.user().is_some()), "{case}");
            assert!(
                next.user().is_some() || next.pending_user().is_some() || login.is_none(),
                "{case}"
            );

            jar.post(&mut scene, LOGIN, None).expect(&case);
            scene.wait(5 * MINUTE);
            assert!(jar.visit(&mut scene).user().is_some() && jar.0.len() == 1, "{case}");
            assert_eq!(scene.admin(List::of_user("alice")).len(), 1, "{case}");
        }
    }
}

// spec: LIFE-22, USER-4
#[test]
fn a_failed_login_without_a_cookie_leaves_no_session_that_nobody_holds() {
    let (mut scene, mut jar) = (capped(), Jar::default());
    scene.failures_apply = true;
    let mut exchange = scene.post("");
    scene.fail_after(0);
    LOGIN(&mut scene, &mut exchange).unwrap_err();
    let edits = scene.edits(&mut exchange.clone(), &[("cache-control", "max-age=60")]);
    assert!(
        edits[0] == "cache-control!: no-store"
            && edits.last().unwrap().ends_with("Max-Age=2592000")
    );
    jar.receive(&mut scene, exchange);
    assert!(jar.header().starts_with("__Host-spare-session-"));
    jar.clone().post(&mut scene, LOGIN, None).unwrap();
    assert_eq!(scene.admin(List::of_user("alice")).len(), 1);
}

// spec: LIFE-22, RENEW-1
#[test]
fn a_spare_that_is_used_moves_into_the_session_cookie() {
    let mut scene = Scene::with(|s| s.renew_every = None);
    let mut jar = with_cart(&mut scene, Some("alice".into()));
    scene.failures_apply = true;
    jar.post(&mut scene, ROLES, Some(0)).unwrap_err();
    assert_eq!(jar.0.len(), 2);
    // The first response that would move it is lost.
    assert!(jar.clone().visit(&mut scene).user().unwrap().has_role("admin"));
    scene.wait(5 * MINUTE);
    jar.visit(&mut scene);
    assert!(jar.0.len() == 1 && !jar.header().contains("spare") && scene.admits(&jar.header()));
}

// spec: LIFE-22
#[test]
fn a_spare_stays_for_a_grace_in_case_its_commit_is_late() {
    let mut scene = Scene::new();
    let mut jar = with_cart(&mut scene, Some("alice".into()));
    jar.post(&mut scene, ROLES, Some(0)).unwrap_err();
    scene.wait(5 * MINUTE - TICK);
    assert!(jar.visit(&mut scene).user().is_some() && jar.0.len() == 2);
    scene.wait(TICK);
    scene.be_a_stranger();
    let mut stranger = scene.open(&jar.header());
    scene.be_the_owner();
    assert_eq!(
        scene.edits(&mut stranger, &[]).iter().filter(|it| it.contains("set-cookie")).count(),
        0
    );
    assert!(jar.visit(&mut scene).user().is_some() && jar.0.len() == 1);
}

// spec: LIFE-22
#[test]
fn retries_that_keep_failing_leave_a_few_spares_and_never_drop_the_one_that_works() {
    for applies in [[false, false], [true, false], [true, true]] {
        let mut scene = Scene::new();
        let mut jar = with_cart(&mut scene, Some("alice".into()));
        for attempt in 0..30 {
            scene.failures_apply = applies[usize::from(attempt > 0)];
            jar.post(&mut scene, ROTATE, Some(0)).unwrap_err();
            scene.wait(SECOND);
            assert!(jar.0.len() <= 6 && scene.user(&jar.header()).is_some(), "attempt {attempt}");
        }
        assert!(jar.0.len() >= 5);
        jar.post(
            &mut scene,
            |scene, it| scene.run(it, hallpass_core::ops::Logout::default()),
            None,
        )
        .unwrap();
        assert!(jar.0.is_empty() && scene.admin(List::of_user("alice")).is_empty());
    }
}

// spec: LIFE-22, LIFE-20
#[test]
fn a_retry_is_a_repeat_and_waits_for_the_replicas() {
    let mut scene = capped();
    let mut jar = with_cart(&mut scene, Some(Login::new("alice").pending()));
    scene.failures_apply = true;
    jar.post(&mut scene, CONFIRM, Some(1)).unwrap_err();
    let held = jar.header();
    jar.post(&mut scene, CONFIRM, Some(2)).unwrap_err();
    assert_eq!(jar.header(), held);
    scene.forget();
    jar.post(&mut scene, CONFIRM, None).unwrap();
    assert_eq!((scene.revoking(), jar.0.len()), (vec![true], 1));
    assert_eq!(scene.user(&jar.header()).as_deref(), Some("alice"));
}

// spec: LIFE-22, HTTP-3
#[test]
fn a_planted_spare_counts_for_nothing_beside_a_session() {
    let mut scene = Scene::new();
    let (alice, eve) = (scene.login("", "alice"), scene.login("", "eve"));
    let planted = format!("{}.0", eve.replace("Host-session", "Host-spare-session-0000"));
    assert_eq!(scene.user(&planted).as_deref(), Some("eve"));
    assert!(
        !scene.admits(&planted.replace("-0000", "-000"))
            && !scene.admits(&planted.replace(".0", ".x"))
    );
    assert_eq!(scene.user(&format!("{planted}; {alice}")).as_deref(), Some("alice"));
}

// spec: LIFE-22, HTTP-13
#[test]
fn a_bearer_client_is_handed_one_value_that_works_either_way() {
    for applies in [false, true] {
        let mut scene = capped();
        let mut exchange = scene.post("");
        scene.sign_in(&mut exchange, Login::new("alice").bearer()).unwrap();
        let mut token = exchange.issued_bearer().unwrap().expose();
        for attempt in 1..9 {
            let mut exchange =
                scene.request("POST /", &[("authorization", &format!("Bearer {token}"))]);
            assert!(exchange.user().is_some());
            scene.failures_apply = applies;
            scene.fail_after(0);
            ROTATE(&mut scene, &mut exchange).unwrap_err();
            let edits = scene.edits(&mut exchange, &[]);
            assert!(edits.iter().all(|edit| !edit.starts_with("set-cookie")));
            token = edits.iter().find_map(|it| it.strip_prefix("session-token: ")).unwrap().into();
            assert_eq!(token.split('.').count(), 5.min(attempt + 1));
        }
    }
}

// spec: LIFE-22, HTTP-13
#[test]
fn a_bearers_first_token_wins_and_eight_spares_are_read() {
    let mut scene = Scene::with(|s| s.bearer = true);
    let [alice, bob, ended] = ["alice", "bob", "carol"].map(|user| {
        let mut exchange = scene.post("");
        scene.sign_in(&mut exchange, Login::new(user).bearer()).unwrap();
        exchange.issued_bearer().unwrap().expose()
    });
    scene.admin(RevokeUser::all("carol"));
    let mut user = |tokens: String| {
        let exchange = scene.open_with(&[("authorization", &format!("Bearer {tokens}"))]);
        exchange.user().map(|user| user.id().to_owned())
    };
    assert_eq!(user(format!("{alice}.{bob}")).as_deref(), Some("alice"));
    assert_eq!(user(format!("{ended}.").repeat(8) + &bob).as_deref(), Some("bob"));
    assert_eq!(user(format!("{ended}.").repeat(9) + &bob), None);
}

// spec: LIFE-22
#[test]
fn a_spare_stays_while_its_session_lives_and_a_visitor_is_served() {
    let mut scene = Scene::new();
    let mut jar = with_cart(&mut scene, Some("alice".into()));
    scene.failures_apply = true;
    jar.post(&mut scene, ROTATE, Some(0)).unwrap_err();
    scene.be_a_stranger();
    jar.store(&scene.write("", "cart"));
    scene.wait(5 * MINUTE);
    let visit = jar.visit(&mut scene);
    assert_eq!((visit.handle().is_some(), visit.user(), jar.0.len()), (true, None, 3));
}

// spec: LIFE-22, LIFE-20
#[test]
fn a_repeat_that_fails_hands_out_no_token_that_has_been_replaced() {
    const BOTH: Act = |scene, it| LOGIN(scene, it).and_then(|()| ROLES(scene, it));
    for calls in 0..6 {
        let mut scene = Scene::new();
        let mut jar = with_cart(&mut scene, Some("alice".into()));
        let mut first = jar.clone();
        first.post(&mut scene, BOTH, None).unwrap();
        jar.post(&mut scene, BOTH, Some(calls)).ok();
        let mut spares = jar.0.iter().filter(|(name, _)| name.contains("spare"));
        assert!(spares.all(|(_, value)| value.starts_with(&first.0[0].1)), "{calls}");
    }
}

// spec: LIFE-22, LIFE-3
#[test]
fn a_bearer_with_a_spare_stays_active_behind_middleware() {
    let mut scene = capped();
    let mut exchange = scene.post("");
    scene.sign_in(&mut exchange, Login::new("alice").bearer()).unwrap();
    let old = format!("Bearer {}", exchange.issued_bearer().unwrap().expose());
    let mut exchange = scene.request("POST /", &[("authorization", &old)]);
    ROLES(&mut scene, &mut exchange).unwrap();
    let both = format!("{old}.{}", exchange.issued_bearer().unwrap().expose());
    for _ in 0..3 {
        scene.wait(20 * MINUTE);
        let mut exchange = scene.arrive("GET /", &[("authorization", &both)]);
        for activity in [Activity::Deferred, Activity::Counts] {
            scene.run(&mut exchange, Lookup::new(activity)).unwrap();
            assert!(exchange.user().is_some());
        }
    }
}

// spec: LIFE-22, HTTP-13
#[test]
fn a_bearer_is_handed_its_new_token_when_the_app_fails_afterwards() {
    let mut scene = capped();
    let mut exchange = scene.post("");
    scene.sign_in(&mut exchange, Login::new("alice").bearer()).unwrap();
    let token = exchange.issued_bearer().unwrap().expose();
    for (status, expected) in [(200, None), (499, None), (500, Some(token))] {
        let outgoing = exchange.clone().respond(&scene.policy, status, || scene.now);
        let header = outgoing.edits([]).find(|edit| edit.name == "session-token");
        assert_eq!(header.map(|edit| String::from(edit.value)), expected);
    }
}

// spec: LIFE-22, USER-5
#[test]
fn a_login_that_failed_halfway_keeps_no_place_once_its_spare_goes() {
    for login in [None, Some(Login::new("bob"))] {
        for is_replaced in [false, true] {
            let mut scene = capped();
            let mut jar = with_cart(&mut scene, login.clone());
            scene.failures_apply = true;
            jar.post(&mut scene, LOGIN, Some(1)).unwrap_err();
            scene.wait(5 * MINUTE - TICK);
            jar.visit(&mut scene);
            assert_eq!((jar.0.len(), scene.admin(List::of_user("alice")).len()), (2, 1));
            if is_replaced {
                jar.post(&mut scene, ROTATE, None).unwrap();
                assert_eq!(jar.0.len(), 2);
            }
            if !is_replaced || login.is_none() {
                scene.wait(TICK);
                assert!(jar.visit(&mut scene).handle().is_some() && jar.0.len() == 1);
                assert!(scene.admin(List::of_user("alice")).is_empty());
            }
            scene.try_login("", "alice").unwrap();
        }
    }
}

// spec: LIFE-22, USER-5
#[test]
fn a_login_that_failed_halfway_keeps_its_place_when_its_retry_completes_it() {
    let mut scene = capped();
    let mut jar = with_cart(&mut scene, None);
    scene.failures_apply = true;
    jar.post(&mut scene, LOGIN, Some(1)).unwrap_err();
    jar.post(&mut scene, LOGIN, None).unwrap();
    assert_eq!(kind(scene.try_login("", "alice")), Some(ErrorKind::TooManySessions));
}

// spec: LIFE-22, USER-4
#[test]
fn a_refusal_hands_out_no_spare() {
    let mut scene = capped();
    let (cookie, mut other) = (scene.login("", "alice"), Jar::default());
    assert_eq!(kind(other.post(&mut scene, LOGIN, None)), Some(ErrorKind::TooManySessions));
    let mut slow = scene.post(&cookie);
    scene.logout(&cookie);
    assert_eq!(kind(ROLES(&mut scene, &mut slow)), Some(ErrorKind::Ended));
    other.receive(&mut scene, slow);
    assert!(other.0.is_empty());
}
