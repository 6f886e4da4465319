//! A login, a write and a logout, beside what is nearest to each in tower-sessions.

use crate::peers;
use crate::report::{Rounds, table};
use crate::site::{Backend, Cost, Site};

/// Short, since a round of logouts must not run out of sessions.
const ROUNDS: Rounds = Rounds { count: 5, seconds: 1 };
const SESSIONS: usize = 100_000;

pub fn changes() {
    let apps = [("hallpass", "axum"), peers::ON_REDIS[0], peers::ON_REDIS[1]];
    let costs = ROUNDS.take(apps.len(), |n| round(apps[n].1));
    for (n, title) in ["A write", "A logout", "A login"].into_iter().enumerate() {
        let of_each = costs.iter().map(|rounds| rounds.iter().map(|round| round[n]).collect());
        table(title, apps.map(|(name, _)| name), &of_each.collect::<Vec<_>>(), &[1.0; 2]);
    }
}

fn round(app: &str) -> [Cost; 3] {
    let site = Site::new("", app, Backend::redis(), SESSIONS);
    let [writes, logouts] =
        ["POST /write", "POST /logout"].map(|line| site.server.load(line, &site.cookies));
    [writes, logouts, site.server.logins(SESSIONS)].map(|load| {
        let cost = site.run(&load, ROUNDS.seconds, false);
        assert!(cost.rate * f64::from(ROUNDS.seconds) < SESSIONS as f64, "sessions ran out");
        cost
    })
}
