//! Interleaved rounds, and their figures.

use crate::load::{Load, Sample};

/// Many short rounds, because a shared machine's speed changes from second to second.
const ROUNDS_FOR_A_TARGET: usize = 31;
const ROUNDS: usize = 11;

/// A contender, and perhaps how many times its rate the first contender should reach.
pub type Row<'a> = (&'a str, &'a Load, Option<f64>);

/// Prints each row's rate, and the first row's as a multiple of it.
pub fn compare(title: &str, rows: &[Row<'_>]) {
    let mut samples: Vec<Vec<Sample>> = rows.iter().map(|_| Vec::new()).collect();
    for (_, load, _) in rows {
        load.run(2, true);
    }
    let has_target = rows.iter().any(|(_, _, target)| target.is_some());
    let chosen = std::env::var("HALLPASS_BENCH_ROUNDS").ok().map(|rounds| rounds.parse().unwrap());
    for round in 0..chosen.unwrap_or(if has_target { ROUNDS_FOR_A_TARGET } else { ROUNDS }) {
        for n in (0..rows.len()).map(|n| (n + round) % rows.len()) {
            samples[n].push(rows[n].1.run(1, false));
        }
    }
    heading(title, " First ÷ this (spread) | Target |");
    for (n, (name, _, target)) in rows.iter().enumerate() {
        // Within a round, so that the machine's drift cancels out.
        let [low, ratio, high] =
            spread(samples[0].iter().zip(&samples[n]).map(|(a, b)| a.rate / b.rate));
        let versus =
            if n == 0 { String::new() } else { format!("{ratio:.2} ({low:.2}–{high:.2})") };
        let verdict = target.map(|t| format!("{t}: {}", verdict(ratio >= t)));
        println!("{} {versus} | {} |", row(name, &samples[n]), verdict.unwrap_or_default());
    }
}

pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

pub fn heading(title: &str, more: &str) {
    println!("\n## {title}\n\n| | Requests/s (spread) | p99 |{more}");
    println!("|{}", "---|".repeat(3 + more.matches('|').count()));
}

pub fn row(name: &str, samples: &[Sample]) -> String {
    let [low, rate, high] = spread(samples.iter().map(|sample| sample.rate / 1e3));
    let [_, p99, _] = spread(samples.iter().map(|sample| sample.p99_ms));
    format!("| {name} | {rate:.1}k ({low:.1}–{high:.1}) | {p99:.1} ms |")
}

/// The lower quartile, the median and the upper quartile.
fn spread(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| values[values.len() * quarter / 4])
}
