//! Who cites the rules.
//!
//! A test does so with a line `// spec: NAME-1, NAME-2.1` above it, and a case of a conformance suite
//! as `"NAME-1 NAME-2.1" => case`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::rules::{Rule, ids, is_id};
use crate::shell::{Outcome, entries, root};

struct Findings<'a> {
    rules: &'a [Rule],
    cited: BTreeSet<String>,
    functions: BTreeSet<String>,
    faults: &'a mut Vec<String>,
}

pub fn check(rules: &[Rule], faults: &mut Vec<String>) -> Outcome {
    let mut found = Findings { rules, cited: BTreeSet::new(), functions: BTreeSet::new(), faults };
    for folder in ["crates", "examples", "tests", "docs"] {
        found.walk(&root().join(folder))?;
    }
    let uncited = rules.iter().filter(|rule| !found.cited.iter().any(|id| rule.is_named_by(id)));
    found.faults.extend(uncited.map(|rule| format!("no test cites {}", rule.id)));

    // The threat model names tests in backticks, and only they have that many underscores.
    let security = fs::read_to_string(root().join("docs/security.md"))?;
    let tests = security.split('`').skip(1).step_by(2).filter(|it| it.matches('_').count() >= 4);
    let missing = tests.filter(|test| !found.functions.contains(*test));
    found.faults.extend(missing.map(|it| format!("docs/security.md names {it}, which is no test")));

    // The conformance program reports a case under its list's level, and by single rules.
    let levels = fs::read_to_string(root().join("crates/hallpass-testkit/src/adapter/levels.rs"))?;
    for (name, cases) in levels.split("\nconst ").skip(1).filter_map(|list| list.split_once(':')) {
        let level = name.to_lowercase().replace('_', "-");
        let strays =
            ids(cases).filter(|id| !rules.iter().any(|it| it.id == *id && it.level == level));
        found
            .faults
            .extend(strays.map(|id| format!("{id} is no single rule of the level {level}")));
    }
    Ok(())
}

impl Findings<'_> {
    fn walk(&mut self, path: &Path) -> Outcome {
        if path.is_dir() && !path.ends_with("target") && !path.ends_with("node_modules") {
            return entries(path)?.iter().try_for_each(|entry| self.walk(entry));
        }
        let is_code = match path.extension().and_then(|extension| extension.to_str()) {
            Some("rs") => true,
            Some("md") => false,
            _ => return Ok(()),
        };
        let text = fs::read_to_string(path)?;
        for (index, line) in text.lines().map(str::trim).enumerate() {
            let case = line.strip_prefix('"').and_then(|rest| rest.split_once("\" => "));
            let is_of_a_family = |id: &&str| {
                self.rules.iter().any(|rule| rule.id.split('-').next() == id.split('-').next())
            };
            let names: Vec<&str> = match (line.strip_prefix("// spec:"), case) {
                _ if !is_code => ids(line).filter(is_of_a_family).collect(),
                (Some(list), _) => list.split(',').map(str::trim).collect(),
                (_, Some((list, _))) => list.split(' ').filter(|id| is_id(id)).collect(),
                _ => Vec::new(),
            };
            let place = format!("{}:{}", path.strip_prefix(root())?.display(), index + 1);
            let heads_test = || {
                text.lines().skip(index + 1).take(2).any(|next| {
                    (next.contains("test") && next.contains("#["))
                        || next.starts_with("in_each_engine!")
                })
            };
            for name in names {
                if !self.rules.iter().any(|rule| rule.is_named_by(name)) {
                    self.faults.push(format!("{place} cites {name}, which is no rule"));
                } else if is_code && (case.is_some() || heads_test()) {
                    self.cited.insert(name.into());
                } else if is_code {
                    self.faults.push(format!("{place} cites {name}, but no test follows"));
                }
            }
            let function = line.split_once("fn ").and_then(|(_, rest)| rest.split('(').next());
            self.functions.extend(function.map(String::from));
        }
        Ok(())
    }
}
