//! An owner whose browser has a key, and a thief who copies its cookies and all that it sends.
//!
//! Each request of a seeded run may be interrupted, before any store call, by a whole other one.

mod key;
#[allow(dead_code)]
#[path = "../../../../crates/hallpass-core/tests/rules/scene.rs"]
mod scene;
#[path = "../../../../crates/hallpass-core/tests/rules/table.rs"]
mod table;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use hallpass_core::ops::{Activity, DeviceEndpoint, Logout, Lookup, OfferBinding};
use hallpass_core::{Exchange, Refusal, Timestamp};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::key::Key;
use crate::scene::{MINUTE, SECOND, Scene, TICK};

const PROOF: Duration = Duration::from_secs(600);
const GRACE: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, Debug)]
enum Act {
    Read,
    ChangeRoles,
    /// A refresh whose reply is lost, or whose store call with this number fails.
    Refresh {
        lost: bool,
        fails: Option<usize>,
    },
    Copy,
    Steal,
    Replay,
    SignWithOwnKey(&'static str),
    Wait(Duration),
}

#[derive(Clone, Default)]
struct Jar {
    session: String,
    proof: String,
    proof_until: Timestamp,
}

#[derive(Default)]
struct People {
    owner: Jar,
    thief: Jar,
    /// What the owner's browser last signed and had accepted.
    spent: String,
}

type Shared = Rc<RefCell<People>>;

impl Jar {
    fn header(&self) -> String {
        format!("{}; {}", self.session, self.proof)
    }
}

fn header(edits: &[String], start: &str) -> Option<String> {
    edits.iter().find_map(|edit| edit.strip_prefix(start)).map(Into::into)
}

/// The status, the challenge to sign next, and the new proof cookie.
fn call(scene: &mut Scene, path: &str, jar: &Jar, jwt: &str) -> (u16, String, Option<String>) {
    let headers = [("cookie", &*jar.header()), ("secure-session-response", jwt)];
    let mut exchange = scene.arrive(&format!("POST /.hallpass/{path}"), &headers);
    let endpoint = DeviceEndpoint::new(scene.entropy());
    scene.run(&mut exchange, endpoint).ok();
    let answer =
        Refusal::from(exchange.respond(&scene.policy, 404, || scene.now).refusal().unwrap());
    assert!(!answer.body.contains("\"continue\""), "INV-11: a live session was told to end");
    let challenge = answer.headers.iter().find(|(name, _)| *name == "secure-session-challenge");
    let proof = header(&scene.edits(&mut exchange, &[]), "set-cookie: ");
    let proof = proof.map(|cookie| cookie.split(';').next().unwrap().into());
    (answer.status, challenge.map(|(_, value)| value.clone()).unwrap_or_default(), proof)
}

fn refresh(scene: &mut Scene, people: &Shared, lost: bool) {
    let mut jwt = String::new();
    for _ in 0..4 {
        let (jar, asked) = (people.borrow().owner.clone(), scene.now);
        let (status, challenge, proof) = call(scene, "refresh", &jar, &jwt);
        let people = &mut *people.borrow_mut();
        match status {
            200 if lost => return people.spent = jwt,
            200 => {
                return (people.spent, people.owner.proof, people.owner.proof_until) =
                    (jwt, proof.unwrap(), asked + PROOF);
            }
            403 => jwt = Key::new(1).sign(&challenge),
            _ => return assert_eq!(status, 503, "INV-11: the browser would drop its key"),
        }
    }
}

fn open(scene: &mut Scene, jar: &Jar) -> Exchange {
    let mut exchange = scene.arrive("POST /", &[("cookie", &jar.header())]);
    scene.run(&mut exchange, Lookup::new(Activity::Counts)).unwrap();
    exchange
}

fn act(scene: &mut Scene, people: &Shared, what: Act) {
    let thief = people.borrow().thief.clone();
    match what {
        Act::Read | Act::ChangeRoles => {
            while people.borrow().owner.proof_until <= scene.now {
                refresh(scene, people, false);
            }
            let jar = people.borrow().owner.clone();
            let mut exchange = open(scene, &jar);
            let overtaken = people.borrow().owner.session != jar.session;
            assert!(exchange.is_device_bound() || overtaken, "INV-11: the owner was refused");
            if matches!(what, Act::ChangeRoles) {
                scene.change_roles(&mut exchange, &["admin"]).ok();
            }
            let cookie = scene.cookie(exchange);
            let owner = &mut people.borrow_mut().owner;
            if let Some(cookie) =
                cookie.filter(|_| owner.session == jar.session || matches!(what, Act::ChangeRoles))
            {
                owner.session = cookie;
            }
        }
        Act::Refresh { lost, fails } => {
            // The first call is always made, so the failure cannot fall on another request.
            fails.into_iter().for_each(|calls| scene.fail_after(calls));
            refresh(scene, people, lost);
        }
        Act::Copy => {
            let people = &mut *people.borrow_mut();
            people.thief = people.owner.clone();
        }
        // While its copy of the proof lasts, the thief is the owner's equal.
        Act::Steal if scene.now < thief.proof_until + GRACE => {}
        Act::Steal => {
            let mut exchange = open(scene, &thief);
            assert!(exchange.user().is_none(), "INV-11: copied cookies outlasted their proof");
            let is_live = scene.has_record(&thief.session) && !scene.record(&thief.session).sealed;
            assert!(!is_live || scene.set(&mut exchange, "k", Some("1")).is_err());
            scene.run(&mut exchange, Logout::default()).ok();
            scene.sign_in(&mut exchange, "mallory").unwrap();
        }
        Act::Replay => {
            let spent = people.borrow().spent.clone();
            let jar = people.borrow().owner.clone();
            for path in ["refresh", "register"] {
                assert_eq!(
                    call(scene, path, &jar, &spent).2,
                    None,
                    "INV-11: a challenge worked twice"
                );
            }
        }
        Act::SignWithOwnKey(path) => {
            let jar = people.borrow().owner.clone();
            let (_, challenge, _) = call(scene, "refresh", &jar, "");
            assert_eq!(
                call(scene, path, &jar, &Key::new(2).sign(&challenge)).2,
                None,
                "INV-11: a thief got a proof"
            );
        }
        Act::Wait(duration) => scene.wait(duration),
    }
}

/// A signed-in browser that has been offered a binding, with the offer.
fn offered() -> (Scene, Jar, String) {
    let mut scene = Scene::with(|s| {
        (s.bind_device, s.signed_in) =
            (true, hallpass_core::Lifetime::new(9999 * MINUTE, 9999 * MINUTE));
    });
    let mut exchange = scene.post("");
    scene.sign_in(&mut exchange, "alice").unwrap();
    let offer = OfferBinding::new(&scene.entropy());
    scene.run(&mut exchange, offer).unwrap();
    let edits = scene.edits(&mut exchange, &[]);
    let session = header(&edits, "set-cookie: ").unwrap().split(';').next().unwrap().into();
    (
        scene,
        Jar { session, ..Jar::default() },
        header(&edits, "secure-session-registration: ").unwrap(),
    )
}

fn acts(may_wait: bool) -> impl Strategy<Value = Act> {
    let refresh = |lost| Act::Refresh { lost, fails: None };
    let mut acts = vec![
        Act::Read,
        Act::Read,
        Act::ChangeRoles,
        refresh(false),
        refresh(true),
        Act::Copy,
        Act::Steal,
        Act::Steal,
        Act::Replay,
    ];
    acts.extend(["register", "refresh"].map(Act::SignWithOwnKey));
    if may_wait {
        acts.push(Act::Refresh { lost: false, fails: Some(0) });
        acts.extend([GRACE, PROOF - TICK, PROOF, PROOF + GRACE, 16 * MINUTE].map(Act::Wait));
    }
    select(acts)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    // spec: INV-11, DEV-3, DEV-4, DEV-5
    #[test]
    fn the_owner_is_never_refused_and_the_thief_soon_is(
        run in prop::collection::vec((acts(true), prop::option::of((0..4_usize, acts(false)))), 1..30),
    ) {
        let (mut scene, mut owner, offer) = offered();
        let spent = Key::new(1).sign(&offer);
        (owner.proof, owner.proof_until) = (call(&mut scene, "register", &owner, &spent).2.unwrap(), scene.now + PROOF);
        let thief = Jar { proof: String::new(), proof_until: scene.now, ..owner.clone() };
        let people = Rc::new(RefCell::new(People { owner, thief, spent }));
        for (what, meanwhile) in run {
            let other = people.clone();
            let meanwhile = meanwhile.filter(|_| !matches!(what, Act::Refresh { fails: Some(_), .. }));
            match meanwhile {
                Some((calls, rival)) => scene.after(calls, move |scene| act(scene, &other, rival)),
                None => scene.after(0, |_| {}),
            }
            act(&mut scene, &people, what);
        }
    }
}

// spec: DEV-2
#[test]
fn a_registration_needs_its_challenge_in_time_and_every_byte_of_its_signature() {
    let (mut scene, jar, offer) = offered();
    let jwt = Key::new(1).sign(&offer);
    let damaged = (0..jwt.len()).flat_map(|at| {
        let other = if jwt.as_bytes()[at] == b'A' { "B" } else { "A" };
        [jwt[..at].to_owned(), format!("{}{other}{}", &jwt[..at], &jwt[at + 1..])]
    });
    let guessed = Key::new(2).sign(r#""AAAAAAAAAAAAAAAAAAAAAA""#);
    for jwt in damaged.chain([guessed]) {
        assert_eq!(call(&mut scene, "register", &jar, &jwt).0, 400, "{jwt}");
    }
    let table = scene.table.clone();
    scene.wait(5 * MINUTE - SECOND);
    assert_eq!(call(&mut scene, "register", &jar, &format!("\"{jwt}\"")).0, 200);
    scene.table = table;
    scene.wait(SECOND);
    assert_eq!(call(&mut scene, "register", &jar, &jwt).0, 400);
}
