//! The seeds that every change must pass.

use hallpass_simulation::{Meetings, Run};

const SEEDS: u64 = 2000;

// spec: INV-1, INV-2, INV-4, INV-5, INV-6, INV-7, INV-8, INV-11, INV-12, INV-13, INV-14, INV-15, ENC-15, FRESH-3, CLOCK-1
#[test]
fn every_mixture_of_features_keeps_its_promises() {
    let runs = std::thread::scope(|scope| {
        let half = |first| (first..SEEDS).step_by(2).map(|seed| Run::of(seed, None)).collect();
        [0, 1].map(|first| scope.spawn(move || half(first))).map(|half| half.join().unwrap())
    });
    let mut meetings = Meetings::default();
    for run in runs.into_iter().flat_map(Vec::<Run>::into_iter) {
        assert!(run.complaint.is_none(), "{}", run.shortened());
        run.add_to(&mut meetings);
    }
    // Not `println!`, which the test harness would keep to itself.
    std::io::Write::write_all(&mut std::io::stderr(), format!("{meetings}\n").as_bytes()).unwrap();
    assert_eq!(meetings.missing(), [""; 0], "these never met");
}

#[test]
fn a_seed_always_gives_the_same_run() {
    for seed in 0..40 {
        let history = Run::of(seed, None).history;
        assert!(!history.is_empty() && history == Run::of(seed, None).history, "seed {seed}");
    }
}

#[cfg(feature = "real-stores")]
#[test]
#[ignore = "needs redis-server, PostgreSQL and MariaDB"]
fn a_few_seeds_hold_on_each_real_store() {
    for name in ["redis", "postgres", "mysql", "sqlite"] {
        let runs = hallpass_simulation::real::with(name, |store| {
            [0, 1, 2].map(|seed| Run::of(seed, Some(store)))
        });
        for run in runs.unwrap() {
            assert!(run.complaint.is_none(), "on {name}, {run}");
        }
    }
}
