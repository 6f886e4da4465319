//! Sessions without a user, each in a cookie of its own.

use hallpass_core::ops::{Confirm, KeepAlive, Logout, Reload, Replace, Stored, WriteData};
use hallpass_core::store::Command;
use hallpass_core::{ErrorKind, Login, OnMismatch, SameSite};

use crate::jar::{Act, Jar};
use crate::scene::*;

const IMAGE: [(&str, &str); 2] = [("sec-fetch-mode", "no-cors"), ("sec-fetch-dest", "image")];
const LOGIN: Act = |scene, it| scene.sign_in(it, "alice");
const PASSWORD: Act = |scene, it| scene.sign_in(it, Login::new("alice").pending());
const CONFIRM: Act = |scene, it| {
    let confirm = Confirm::new(scene.entropy());
    scene.run(it, confirm)
};
const ROTATE: Act = |scene, it| {
    let rotate = Replace::rotate(scene.entropy());
    scene.run(it, rotate)
};

/// The cookie of a request that brings none, and stores `pairs`.
fn first_write(scene: &mut Scene, headers: &[(&str, &str)], pairs: &str) -> String {
    scene.wait(TICK);
    let mut exchange = scene.open_with(headers);
    for (key, value) in pairs.split(' ').filter_map(|pair| pair.split_once('=')) {
        scene.set(&mut exchange, key, Some(value)).unwrap();
    }
    scene.cookie(exchange).unwrap()
}

/// A browser whose tabs have each made a first write. The responses arrive in reverse.
fn tabs(scene: &mut Scene, writes: &[&str]) -> Jar {
    let mut cookies: Vec<_> = writes.iter().map(|pairs| first_write(scene, &[], pairs)).collect();
    cookies.reverse();
    Jar::of(&cookies.join("; "))
}

// spec: HTTP-18, INV-13
#[test]
fn a_slow_first_write_cannot_overwrite_a_login() {
    let spoils: [Happening; 3] =
        [|scene, _| scene.wait(30 * MINUTE), Scene::logout, |scene, it| drop(scene.promote(it))];
    for (spoil, headers) in spoils.into_iter().flat_map(|it| [(it, &IMAGE[..]), (it, &[])]) {
        let mut scene = Scene::new();
        let mut jar = Jar::of(&scene.login("", "bob"));
        spoil(&mut scene, &jar.header());
        let slow =
            first_write(&mut scene, &[&[("cookie", &*jar.header())], headers].concat(), "a=1");
        jar.post(&mut scene, LOGIN, None).unwrap();
        jar.store(&slow);
        assert!(jar.clone().is_signed_in(&mut scene) && jar.0.len() == 2);
        assert_eq!((jar.data(&mut scene), jar.0.len()), (String::new(), 1), "it adds nothing");
    }
}

// spec: DATA-10, LIFE-6, HTTP-18
#[test]
fn the_first_writes_of_several_tabs_are_read_together_and_folded_by_a_login() {
    let mut scene = Scene::new();
    let mut jar = tabs(&mut scene, &["a=1 same=1", "b=2 same=2", "c=3"]);
    let before = jar.clone();
    assert_eq!(jar.data(&mut scene), "a=1 b=2 c=3 same=1");
    jar.set(&mut scene, "b", Some("5"));
    jar.set(&mut scene, "d", Some("4"));
    let each = Vec::from_iter(jar.0.iter().map(|it| Jar(vec![it.clone()]).data(&mut scene)));
    assert_eq!(each, ["c=3", "b=5 same=2", "a=1 d=4 same=1"]);
    jar.set(&mut scene, "same", None);
    assert_eq!((jar.data(&mut scene), &jar), ("a=1 b=5 c=3 d=4".into(), &before));

    let mut second_click = jar.clone();
    jar.post(&mut scene, LOGIN, None).unwrap();
    let sees_the_same: Act = |scene, it| {
        assert_eq!(it.data().unwrap().iter().count(), 4);
        LOGIN(scene, it)
    };
    second_click.post(&mut scene, sees_the_same, None).unwrap();
    assert_eq!((jar.0.len(), &jar), (1, &second_click));
    assert_eq!(jar.data(&mut scene), "a=1 b=5 c=3 d=4");
    assert!(before.0.iter().all(|(name, value)| !scene.admits(&format!("{name}={value}"))));
}

// spec: DATA-10, DATA-3, DATA-2, DATA-5
#[test]
fn a_write_to_several_sessions_is_still_conditional_whole_and_bounded() {
    let mut scene = Scene::with(|s| (s.limits.keys, s.limits.data_bytes) = (3, 8));
    let mut jar = tabs(&mut scene, &["a=1", "b=1", "c=1"]);
    let takers = [(); 2].map(|()| scene.post(&jar.header()));
    let taken = takers.map(|mut taker| {
        let take = WriteData::new([("b".into(), None)], scene.entropy());
        scene.run(&mut taker, take.expecting(("b".into(), Some("1".into())))).unwrap()
    });
    assert_eq!(taken, [Stored::Yes, Stored::Stale]);

    let mut exchange = scene.post(&jar.header());
    let both = ["a", "c"].map(|key| (key.into(), Some("2".into())));
    let both = WriteData::new(both, scene.entropy());
    scene.fail_after(1);
    assert_eq!(kind(scene.run(&mut exchange, both)), Some(ErrorKind::Store));
    assert_eq!(jar.data(&mut scene), "a=2 c=2");
    let mut exchange = scene.post(&jar.header());
    assert_eq!(kind(scene.set(&mut exchange, "d", Some("1234"))), Some(ErrorKind::TooLarge));

    let mut jar = tabs(&mut scene, &["a=1 b=1", "c=12345", "d=1 e=1"]);
    jar.set(&mut scene, "a", Some("2"));
    jar.post(&mut scene, LOGIN, None).unwrap();
    assert_eq!(jar.data(&mut scene), "a=2 b=1 d=1");
}

// spec: LIFE-6
#[test]
fn a_login_folds_a_write_that_races_it_or_that_write_fails() {
    for (calls, act) in (0..8).flat_map(|calls| [(calls, LOGIN), (calls, CONFIRM)]) {
        let mut scene = Scene::new();
        let mut jar = tabs(&mut scene, &["a=1", "b=1"]);
        let mut slow = scene.post(&jar.header());
        jar.post(&mut scene, PASSWORD, None).unwrap();
        let mut exchange = scene.post(&jar.header());
        let stored = std::rc::Rc::new(std::cell::Cell::new(false));
        let told = stored.clone();
        scene.after(calls, move |scene| told.set(scene.set(&mut slow, "b", Some("2")).is_ok()));
        act(&mut scene, &mut exchange).unwrap();
        scene.after(usize::MAX, |_| {});
        jar.receive(&mut scene, exchange);
        assert_eq!(
            jar.data(&mut scene),
            if stored.get() { "a=1 b=2" } else { "a=1 b=1" },
            "{calls}"
        );
    }
}

// spec: DATA-10, LIFE-3, ID-6, LIFE-11, HTTP-12
#[test]
fn all_of_a_visitors_sessions_stay_alive_reload_rotate_and_log_out_together() {
    let mut scene = Scene::new();
    let mut jar = tabs(&mut scene, &["a=1", "b=1"]);
    let (mut later, entropy) = (scene.open(&Jar(jar.0[..1].into()).header()), scene.entropy());
    let form = later.form_token(&entropy).unwrap();
    let mut socket = scene.open(&jar.header());
    for keeps_alive in [false, true, false] {
        scene.wait(29 * MINUTE);
        match keeps_alive {
            true => scene.run(&mut socket, KeepAlive::default()).unwrap(),
            false => jar.clone().visit(&mut scene).verify_form_token(&form).unwrap(),
        }
    }
    scene.set(&mut later, "c", Some("1")).unwrap();
    scene.run(&mut socket, Reload).unwrap();
    assert_eq!(socket.data().unwrap().iter().count(), 3);

    let (planted, own) = (jar.clone(), socket.handle());
    let mut exchange = scene.post(&jar.header());
    ROTATE(&mut scene, &mut exchange).unwrap();
    assert_eq!(exchange.handle(), own);
    jar.receive(&mut scene, exchange);
    assert_eq!((jar.0.len(), jar.data(&mut scene)), (2, "a=1 b=1 c=1".into()));
    assert!(!scene.admits(&planted.header()));

    let (before, mut exchange) = (jar.header(), scene.post(&jar.header()));
    scene.run(&mut exchange, Logout::default()).unwrap();
    let cleared = scene.cookies(exchange);
    assert!(
        cleared.len() == 2 && cleared.iter().all(|it| it.ends_with('=') && before.contains(it))
    );
    assert!(!scene.admits(&before));
}

// spec: HTTP-22
#[test]
fn a_hundred_images_cannot_fill_the_cookie_header_or_overwrite_the_cart() {
    let mut scene = Scene::new();
    let (mut same, mut distinct) = (Jar::default(), Jar::default());
    for n in 0..100 {
        same.store(&first_write(&mut scene, &IMAGE, "visits=1"));
        distinct.store(&first_write(&mut scene, &[("accept", "image/png")], &format!("seen{n}=1")));
    }
    assert!(same.0.len() == 1 && (17..=32).contains(&distinct.0.len()));
    let mut image = scene.open_with(&[("cookie", &same.header()), IMAGE[0]]);
    scene.set(&mut image, "visits", Some("2")).unwrap();
    assert_eq!(scene.cookies(image), [""; 0]);
    same.set(&mut scene, "cart", Some("1"));
    same.store(&first_write(&mut scene, &IMAGE, "visits=1"));
    assert_eq!(same.data(&mut scene), "cart=1 visits=2");

    let mut scene = Scene::with(|s| s.cookie.same_site = SameSite::Strict);
    let link = [("sec-fetch-site", "cross-site"), ("sec-fetch-mode", "navigate")];
    let links = Vec::from_iter((0..100).map(|_| first_write(&mut scene, &link, "from=1")));
    assert_eq!(Jar::of(&links.join("; ")).data(&mut scene), "from=1");
    assert_eq!(Jar::of(&links.join("; ")).0.len(), 1);
}

// spec: HTTP-22, HTTP-18
#[test]
fn the_surplus_and_the_dead_are_removed() {
    let mut scene = Scene::new();
    let all = Vec::from_iter((10..50).map(|n| first_write(&mut scene, &[], &format!("{n}=1"))));
    let mut jar = Jar::of(&all.join("; "));
    let kept = Vec::from_iter([10].into_iter().chain(35..50).map(|n| format!("{n}=1"))).join(" ");
    for left in [24, 16, 16] {
        assert_eq!((jar.data(&mut scene), jar.0.len()), (kept.clone(), left));
    }
    scene.wait(30 * MINUTE);
    assert_eq!((jar.data(&mut scene), jar.0.len()), (String::new(), 16));
    jar.set(&mut scene, "cart", Some("1"));
    assert_eq!(jar.0.len(), 1);
}

// spec: HTTP-23
#[test]
fn a_planted_cookie_adds_nothing() {
    let mut scene = Scene::new();
    let (login, mut jar) = (scene.login("", "mallory"), tabs(&mut scene, &["cart=1"]));
    jar.store(&login.replace("session", "guest-session-AAAA"));
    assert!(!jar.is_signed_in(&mut scene));

    let mut scene = Scene::with(|s| s.cookie.name = "__Secure-s".into());
    let [planted, own] = ["planted=1", "cart=1"].map(|it| first_write(&mut scene, &[], it));
    assert!(own.starts_with("__Secure-guest-s="));
    let under_other_names = planted.replace("guest-s", "guest-s-AAAA");
    let old_own = own.replace("guest-s", "s");
    for header in [[&planted, &own], [&own, &under_other_names], [&old_own, &planted]] {
        let header = header.map(String::clone).join("; ");
        assert_eq!(scene.keys(&header), ["cart"]);
    }
    let new = scene.login(&format!("{old_own}; {planted}"), "alice");
    assert_eq!(scene.keys(&new), ["cart"]);
}

// spec: ID-8
#[test]
fn the_cart_outlasts_a_second_factor_that_comes_too_late() {
    for name in ["__Host-guest-session-AAAA", "__Host-guest-session", "__Host-session"] {
        let mut scene = Scene::new();
        let first = first_write(&mut scene, &[], "cart=1 state=1");
        let mut jar = Jar::of(&format!("{name}={}", first.split_once('=').unwrap().1));
        jar.post(&mut scene, PASSWORD, None).unwrap();
        for (key, value) in [("cart", Some("2")), ("state", None), ("code", Some("7"))] {
            jar.set(&mut scene, key, value);
        }
        assert_eq!(jar.data(&mut scene), "cart=2 code=7");
        scene.wait(6 * MINUTE);
        assert_eq!(kind(jar.post(&mut scene, CONFIRM, None)), Some(ErrorKind::NoLogin));
        assert_eq!(jar.data(&mut scene), "cart=2", "{name}");

        jar.post(&mut scene, PASSWORD, None).unwrap();
        let before = jar.header();
        jar.post(&mut scene, CONFIRM, None).unwrap();
        assert_eq!((jar.data(&mut scene), jar.0.len()), ("cart=2".into(), 1));
        assert!(jar.is_signed_in(&mut scene) && !scene.admits(&before));
    }
}

// spec: ID-8
#[test]
fn a_pending_login_reads_nothing_that_a_visitor_stores_later() {
    let mut scene = Scene::new();
    let mut visitor = tabs(&mut scene, &["code=1"]);
    let mut pending = visitor.clone();
    pending.post(&mut scene, PASSWORD, None).unwrap();
    visitor.set(&mut scene, "code", Some("known"));
    visitor.set(&mut scene, "attempts", Some("0"));
    assert_eq!(pending.data(&mut scene), "code=1");
}

// spec: DATA-4, LIFE-10
#[test]
fn a_post_that_a_step_up_has_overtaken_is_refused_and_not_stored_for_a_visitor() {
    let mut scene = Scene::new();
    let (old, visitor) = (scene.login("", "alice"), first_write(&mut scene, &[], "a=1"));
    scene.promote(&old);
    for header in [old.clone(), format!("{old}; {visitor}")] {
        let mut autosave = scene.request("POST /save", &[("cookie", &header)]);
        assert_eq!(kind(scene.set(&mut autosave, "draft", Some("1"))), Some(ErrorKind::Ended));
    }
    assert_eq!(scene.keys(&format!("{old}; {visitor}")), ["a"]);
}

// spec: HTTP-22
#[test]
fn scripts_share_a_cookie_only_if_they_write_the_same_keys() {
    let (mut scene, mut jar) = (Scene::new(), Jar::default());
    let script = [("sec-fetch-mode", "cors"), ("sec-fetch-dest", "empty")];
    for key in (0..120).map(|n| n % 40) {
        jar.store(&first_write(&mut scene, &script, &format!("state{key}=1")));
    }
    assert_eq!(jar.0.len(), 40);
    jar.0.truncate(2);
    assert_eq!(jar.data(&mut scene), "state0=1 state1=1");
}

// spec: HTTP-22
#[test]
fn a_late_response_cannot_overwrite_what_a_script_has_added_to_a_shared_cookie() {
    let script = [("sec-fetch-mode", "cors"), ("sec-fetch-dest", "empty")];
    for starter in [IMAGE, script] {
        let mut scene = Scene::new();
        let [first, late] = [(); 2].map(|()| first_write(&mut scene, &starter, "seen=1"));
        let mut jar = Jar::of(&first);
        let mut exchange = scene.open_with(&[script[0], script[1], ("cookie", &first)]);
        scene.set(&mut exchange, "state", Some("1")).unwrap();
        jar.receive(&mut scene, exchange);
        jar.store(&late);
        assert_eq!(jar.data(&mut scene), "seen=1 state=1");
    }
}

// spec: DATA-10, LIFE-10
#[test]
fn a_second_click_keeps_the_cart_beside_a_login_that_was_refused() {
    let mut scene = Scene::new();
    scene.policy = policy(|s| s.on_user_agent_mismatch = OnMismatch::Reject).unwrap();
    let mut other = scene.request("POST /", &[("user-agent", "curl/8.0")]);
    scene.sign_in(&mut other, "alice").unwrap();
    let refused = scene.cookie(other).unwrap();
    let before = Jar::of(&format!("{refused}; {}", first_write(&mut scene, &[], "a=1")));
    let (mut first, mut second) = (before.clone(), before);
    first.post(&mut scene, LOGIN, None).unwrap();
    second.post(&mut scene, LOGIN, None).unwrap();
    assert_eq!((second.data(&mut scene), second), ("a=1".into(), first));
}

// spec: LIFE-5
#[test]
fn a_bearer_login_deletes_a_visitors_session_that_a_late_touch_could_revive() {
    let mut scene = Scene::new();
    scene.policy = policy(|s| (s.bearer, s.anonymous.idle) = (true, MINUTE)).unwrap();
    let visitor = first_write(&mut scene, &[], "a=1");
    let mut exchange = scene.post(&visitor);
    scene.wait(MINUTE);
    scene.sign_in(&mut exchange, Login::new("alice").bearer()).unwrap();
    assert!(!scene.table.0.contains_key(&handle(&visitor)));
}

// spec: HTTP-18, RENEW-1
#[test]
fn a_visitor_keeps_one_cookie_through_a_rotation_and_a_renewal() {
    let (mut scene, mut jar) = (Scene::new(), Jar::default());
    let both: Act = |scene, it| scene.set(it, "a", Some("1")).and_then(|_| ROTATE(scene, it));
    jar.post(&mut scene, both, None).unwrap();
    let before = jar.clone();
    scene.wait(15 * MINUTE);
    jar.visit(&mut scene);
    assert!(before.0.len() == 1 && jar != before);
    assert_eq!((jar.0.len(), jar.data(&mut scene)), (1, "a=1".into()));
}

// spec: LIFE-3, DATA-10
#[test]
fn a_companion_is_touched_when_it_lags_and_ends_without_the_others() {
    let mut scene = Scene::with(|s| s.anonymous.idle = 100 * SECOND);
    let jar = tabs(&mut scene, &["a=1", "b=1"]);
    let companion = Jar(jar.0[..1].into()).header();
    let made = scene.record(&companion).active;
    for (wait, is_touched) in [(SECOND, false), (TICK, true)] {
        scene.wait(wait);
        scene.open(&jar.header());
        assert_eq!(scene.record(&companion).active > made, is_touched);
    }
    assert!(matches!(scene.commands.last(), Some(Command::Load(load)) if !load.data));

    let mut socket = scene.open(&jar.header());
    scene.logout(&companion);
    scene.wait(MINUTE);
    scene.run(&mut socket, KeepAlive::default()).unwrap();
    scene.run(&mut socket, Reload).unwrap();
    assert_eq!(socket.data().unwrap().iter().count(), 1);
}

// spec: DATA-10, RENEW-4
#[test]
fn a_companion_whose_cookie_is_outdated_is_not_read() {
    let mut scene = Scene::new();
    let jar = tabs(&mut scene, &["a=1", "b=1"]);
    let mut copy = Jar(jar.0[..1].into());
    for minutes in [15, 0, 5] {
        scene.wait(minutes * MINUTE);
        copy.visit(&mut scene);
    }
    assert_eq!(scene.keys(&jar.header()), ["a"]);
}

// spec: LIFE-6
#[test]
fn a_login_folds_what_fits_and_prefers_its_own_users_values() {
    for (bytes, kept) in [(7, "a=1 bbb=22"), (6, "a=1")] {
        let mut scene = Scene::with(|s| s.limits.data_bytes = bytes);
        let mut jar = tabs(&mut scene, &["a=1", "bbb=22"]);
        jar.post(&mut scene, LOGIN, None).unwrap();
        assert_eq!(jar.data(&mut scene), kept);
    }

    // A visitor's token may be in the session cookie.
    let mut scene = Scene::new();
    let [older, newer] = ["a=1", "b=1"].map(|pairs| first_write(&mut scene, &[], pairs));
    let mut jar = Jar::of(&format!("{older}; {}", as_login(&newer)));
    jar.post(&mut scene, LOGIN, None).unwrap();
    assert_eq!(jar.data(&mut scene), "a=1 b=1");

    let (old, visitor) = (jar.header(), first_write(&mut scene, &[], "a=2"));
    let mut exchange = scene.post(&old);
    ROTATE(&mut scene, &mut exchange).unwrap();
    let mut jar = Jar::of(&format!("{old}; {visitor}"));
    jar.post(&mut scene, LOGIN, None).unwrap();
    assert_eq!(jar.data(&mut scene), "a=1 b=1");
}

// spec: LIFE-6
#[test]
fn a_confirmation_keeps_what_its_pending_login_stores_meanwhile() {
    for calls in 0..2 {
        let mut scene = Scene::new();
        let mut jar = tabs(&mut scene, &["a=1"]);
        jar.post(&mut scene, PASSWORD, None).unwrap();
        let (mut slow, mut exchange) = (scene.post(&jar.header()), scene.post(&jar.header()));
        scene.after(calls, move |scene| _ = scene.set(&mut slow, "b", Some("1")).unwrap());
        CONFIRM(&mut scene, &mut exchange).unwrap();
        jar.receive(&mut scene, exchange);
        assert_eq!(jar.data(&mut scene), "a=1 b=1");
    }
}

// spec: HTTP-18, HTTP-23
#[test]
fn a_user_writes_nothing_to_a_visitor_and_a_bearer_removes_no_cookie() {
    let mut scene = Scene::with(|s| s.bearer = true);
    let visitor = first_write(&mut scene, &[], "a=1");
    let mut jar = Jar::of(&format!("{}; {visitor}", scene.login("", "alice")));
    jar.set(&mut scene, "a", Some("2"));
    assert_eq!(Jar::of(&visitor).data(&mut scene), "a=1");

    let mut login = scene.post("");
    scene.sign_in(&mut login, Login::new("alice").bearer()).unwrap();
    let bearer = format!("Bearer {}", login.issued_bearer().unwrap().expose());
    let exchange = scene.open_with(&[("authorization", &bearer), ("cookie", &visitor)]);
    assert!(exchange.user().is_some() && scene.cookies(exchange).is_empty());

    // Nor does a pending login write to one that another tab's login has just ended.
    let mut jar = Jar::of(&visitor);
    jar.post(&mut scene, PASSWORD, None).unwrap();
    Jar::of(&visitor).post(&mut scene, LOGIN, None).unwrap();
    jar.post(&mut scene, |scene, it| scene.set(it, "a", Some("3")).map(drop), None).unwrap();
}

// spec: HTTP-23
#[test]
fn only_so_many_names_are_remembered() {
    let mut scene = Scene::new();
    let own = first_write(&mut scene, &[], "a=1");
    for (others, is_read) in [(127, true), (128, false)] {
        let junk: String =
            (0..others).map(|n| format!("__Host-guest-session-{n:04}=x; ")).collect();
        assert_eq!(scene.admits(&(junk + &own)), is_read);
    }
}

// spec: LIFE-23
#[test]
fn a_login_for_another_transport_leaves_the_requests_own_alone() {
    let mut scene = Scene::with(|s| s.bearer = true);
    let mut jar = tabs(&mut scene, &["cart=1"]);
    jar.post(&mut scene, LOGIN, None).unwrap();
    let mut page = scene.post(&jar.header());
    scene.change_roles(&mut page, &["admin"]).unwrap();
    scene.sign_in(&mut page, Login::new("alice").bearer()).unwrap();
    let bearer = format!("Bearer {}", page.issued_bearer().unwrap().expose());
    jar.receive(&mut scene, page);
    assert!(jar.visit(&mut scene).user().unwrap().has_role("admin"));

    let mut app = scene.request("POST /", &[("authorization", &bearer)]);
    assert_eq!(app.data().unwrap().iter().count(), 0);
    scene.sign_in(&mut app, "alice").unwrap();
    let web_view = scene.cookie(app).unwrap();
    assert!(
        scene.admits(&web_view) && scene.open_with(&[("authorization", &bearer)]).user().is_some()
    );

    let cart = first_write(&mut scene, &[], "cart=1");
    let mut visitor = scene.post(&cart);
    scene.sign_in(&mut visitor, Login::new("bob").bearer()).unwrap();
    assert!(visitor.data().unwrap().get("cart").is_some() && !scene.admits(&cart));
}
