//! From what the cases have shown to a line for each rule.

use std::fmt;
use std::io::{self, Write};

use hallpass_testkit::adapter::remote::{Finding, Verdict};

/// On each line a level, a rule, and `vector` if one shows the rule. `cargo xtask spec --fix` writes it.
const RULES: &str = include_str!("rules.txt");
/// A failure shows in the last exchanges of its case.
const LAST_EXCHANGES: usize = 6;

pub struct Level {
    pub name: &'static str,
    findings: Vec<Finding>,
}

#[derive(Clone, Copy)]
struct Rule {
    level: &'static str,
    id: &'static str,
    has_vector: bool,
}

fn rules() -> impl Iterator<Item = Rule> {
    RULES.lines().filter_map(|line| {
        let mut words = line.split(' ');
        Some(Rule { level: words.next()?, id: words.next()?, has_vector: words.next().is_some() })
    })
}

pub fn levels() -> Vec<&'static str> {
    let mut levels: Vec<&str> = rules().map(|rule| rule.level).collect();
    levels.dedup();
    levels
}

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Passed => "passed",
        Verdict::Failed => "failed",
        Verdict::NotImplemented => "not implemented",
        Verdict::Untested => "untested",
    }
}

impl Level {
    pub fn new(name: &'static str, findings: Vec<Finding>) -> Self {
        Self { name, findings }
    }

    /// Each rule, with the most telling of its cases.
    fn rules(&self) -> impl Iterator<Item = (Rule, Option<&Finding>)> {
        rules().filter(|rule| rule.level == self.name).map(|rule| {
            let shows = |it: &&Finding| it.rules.is_empty() || it.rules.contains(&rule.id);
            (rule, self.findings.iter().filter(shows).max_by_key(|finding| finding.verdict))
        })
    }

    fn count(&self, verdict: Verdict) -> usize {
        let verdicts = self.rules().map(|(_, it)| it.map_or(Verdict::Untested, |it| it.verdict));
        verdicts.filter(|it| *it == verdict).count()
    }

    /// A level that is required has not been shown by testing none of it.
    pub fn conforms(&self, is_required: bool) -> bool {
        let is_whole = self.count(Verdict::NotImplemented) == 0 && self.count(Verdict::Passed) > 0;
        self.count(Verdict::Failed) == 0 && (is_whole || !is_required)
    }

    pub fn print(&self, out: &mut impl Write, verbose: bool) -> io::Result<()> {
        writeln!(out, "{}", self.name)?;
        let mut shown: Vec<&str> = Vec::new();
        for (Rule { id, has_vector, .. }, finding) in self.rules() {
            let Some(Finding { verdict, summary, exchanges, .. }) = finding else {
                let why =
                    if has_vector { "the vectors show it" } else { "check it by other means" };
                writeln!(
                    out,
                    "  {id:<11} {:<15}  it has no case here: {why}",
                    word(Verdict::Untested)
                )?;
                continue;
            };
            writeln!(out, "  {id:<11} {:<15}  {summary}", word(*verdict))?;
            let last = match verdict {
                _ if shown.contains(&&**summary) => 0,
                _ if verbose => exchanges.len(),
                Verdict::Failed => LAST_EXCHANGES,
                Verdict::NotImplemented => 1,
                Verdict::Passed | Verdict::Untested => 0,
            };
            shown.push(summary);
            let lines = exchanges.iter().skip(exchanges.len().saturating_sub(last));
            lines
                .flat_map(|text| text.lines())
                .try_for_each(|line| writeln!(out, "      {line}"))?;
        }
        writeln!(out)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = [Verdict::Passed, Verdict::Failed, Verdict::NotImplemented, Verdict::Untested];
        let counts = all.map(|verdict| format!("{} {}", self.count(verdict), word(verdict)));
        write!(f, "{}: {}", self.name, counts.join(", "))
    }
}
