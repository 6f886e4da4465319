//! The invariants, under generated and under exhaustive interleavings.

use std::time::Duration;

use hallpass_core::WhenFull;
use hallpass_model::{
    ABSOLUTE, Bounds, Client, Event, Fate, GRACE, IDLE, Intent, Plan, Planted, RENEW, World, policy,
};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use stateright::{Checker, Model};

fn plan() -> impl Strategy<Value = Plan> {
    let user = || select(&["alice", "bob"][..]);
    let login = (user(), prop::bool::weighted(0.2), prop::bool::weighted(0.15));
    let intent = prop_oneof![
        20 => select(vec![Intent::Read, Intent::Poll, Intent::Renewal, Intent::Renewal, Intent::Write, Intent::Write, Intent::Form]),
        6 => login.prop_map(|(user, remember, bearer)| Intent::Login { user, remember, bearer }),
        6 => select(vec![Intent::Roles, Intent::Roles, Intent::Logout, Intent::List]),
        6 => prop_oneof![
            1 => user().prop_map(Intent::Pending),
            1 => user().prop_map(Intent::Federated),
            3 => select(vec![Intent::Confirm, Intent::Confirm, Intent::Rotate, Intent::Impersonate, Intent::StopImpersonating]),
        ],
        2 => prop_oneof![
            3 => (0..4_usize).prop_map(Intent::RevokeHandle),
            2 => Just(Intent::RevokeOthers),
            2 => user().prop_map(Intent::RevokeUser),
            2 => Just(Intent::RevokeProvider),
            1 => Just(Intent::RevokeEveryone),
        ],
    ];
    let honest =
        vec![Client::Updated, Client::Desktop, Client::Player, Client::Fetching, Client::Framed];
    let odd = vec![
        Client::Foreign,
        Client::Elsewhere,
        Client::CrossSite,
        Client::Forging,
        Client::Confused,
    ];
    let client = prop_oneof![6 => Just(Client::Usual), 3 => select(honest), 1 => select(odd)];
    let token = prop_oneof![6 => Just(Some(0)), 3 => (1..5_usize).prop_map(Some), 1 => Just(None)];
    (intent, client, token).prop_map(|(intent, client, token)| {
        // A GET changes no privilege, and a media player starts no session of its own.
        let is_page = matches!(
            intent,
            Intent::Read | Intent::Poll | Intent::Renewal | Intent::Write | Intent::Form
        );
        let fits = if client == Client::Player {
            is_page && intent != Intent::Write
        } else {
            is_page || !client.only_reads()
        };
        Plan { intent, client: if fits { client } else { Client::Usual }, token }
    })
}

fn event() -> impl Strategy<Value = Event> {
    let faults = vec![Fate::FailsBefore, Fate::FailsAfter, Fate::Repeated, Fate::ResponseLost];
    let fate = prop_oneof![10 => Just(Fate::Fine), 1 => select(faults)];
    let tick = Duration::from_micros(1);
    let waits =
        vec![tick, GRACE - tick, GRACE, GRACE, RENEW, RENEW, IDLE - tick, IDLE, ABSOLUTE / 3];
    prop_oneof![
        10 => plan().prop_map(Event::Start),
        28 => (0..6_usize, fate).prop_map(|(index, fate)| Event::Call(index, fate)),
        3 => select(waits).prop_map(Event::Wait),
        1 => Just(Event::Sweep),
    ]
}

/// Prints a failing run with one event a line.
struct Run(Vec<Event>);

impl std::fmt::Debug for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|event| write!(f, "\n  {event:?}"))
    }
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` choose a longer or another search.
fn config() -> ProptestConfig {
    let mut config = ProptestConfig {
        failure_persistence: None,
        max_shrink_iters: 50_000,
        ..ProptestConfig::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = 2000;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

proptest! {
    #![proptest_config(config())]

    // spec: INV-1, INV-2, INV-3, INV-4, INV-5, INV-6, INV-7, INV-8, INV-9, INV-10, PROV-2
    #[test]
    fn the_invariants_hold_after_every_step(
        events in prop::collection::vec(event(), 1..200).prop_map(Run),
        cap in 1..4_u32,
        when_full in select(vec![WhenFull::Evict, WhenFull::Reject]),
    ) {
        let (policy, mut world) = (policy(cap, when_full), World::default());
        for event in events.0 {
            world.apply(&policy, event);
            prop_assert_eq!(world.broken, None);
        }
    }
}

// spec: INV-5, LIFE-6
#[test]
fn a_login_that_another_client_overtakes_is_owed_no_data() {
    let (policy, mut world) = (policy(2, WhenFull::Evict), World::default());
    let login = Intent::Login { user: "alice", remember: false, bearer: false };
    let plan = |intent, client| Plan { intent, client, token: Some(0) };
    world.serve(&policy, plan(Intent::Write, Client::Usual));
    world.apply(&policy, Event::Start(plan(login, Client::Usual)));
    world.apply(&policy, Event::Call(0, Fate::Fine));
    world.serve(&policy, plan(login, Client::Foreign));
    assert_eq!(world.in_flight(), 1, "the first login has been admitted, and waits");
    while world.in_flight() > 0 {
        world.apply(&policy, Event::Call(0, Fate::Fine));
    }
    assert_eq!(world.broken, None);
}

/// The count of distinct states, or what was broken and how.
fn explore(bounds: Bounds) -> Result<usize, String> {
    let checker = bounds.checker().threads(2).spawn_dfs().join();
    match checker.discovery("invariants") {
        None => Ok(checker.unique_state_count()),
        Some(path) => Err(format!(
            "{} after {:?}",
            checker.model().verdict(path.last_state()).unwrap(),
            Run(path.into_actions())
        )),
    }
}

// spec: INV-1, INV-2, INV-3, INV-4, INV-5, INV-7, INV-8
#[test]
fn every_interleaving_of_three_requests_keeps_the_invariants() {
    let states = explore(Bounds::new(3, 1, 1, None)).unwrap();
    println!("{states} distinct states");
    assert!(states > 1_000_000, "the model has shrunk");
}

// spec: INV-7, INV-9, INV-10
#[test]
fn pending_logins_and_impersonations_hold_under_every_interleaving() {
    for (requests, waits, faults) in [(3, 0, 0), (2, 1, 1)] {
        let states = explore(Bounds::new(requests, waits, faults, None).of_identity()).unwrap();
        println!("{states} distinct states of identity");
        assert!(states > 5000, "the model has shrunk");
    }
}

#[test]
fn planted_faults_are_found() {
    for (planted, rule) in [
        (Planted::SealIgnoresWrites, "INV-5"),
        (Planted::WriteIgnoresRevision, "DATA-4"),
        (Planted::NoLimit, "INV-7"),
    ] {
        let found = explore(Bounds::new(2, 0, 0, Some(planted))).unwrap_err();
        assert!(found.starts_with(rule), "{planted:?}: {found}");
    }
}
