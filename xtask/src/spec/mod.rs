//! Keeping the specification, the tests, the vectors and the code in step.

mod citations;
mod links;
mod rules;
mod vectors;

use std::fs;
use std::process::Command;

use self::rules::Rule;
use crate::programs::build_as_for_tests;
use crate::shell::{Outcome, entries, fenced, output, root, target};

pub fn check(fix: bool) -> Outcome {
    let mut faults = Vec::new();
    if fix { vectors::write() } else { vectors::check(&mut faults) }?;
    let rules = rules::read(&mut faults)?;
    citations::check(&rules, &mut faults)?;
    links::check(&mut faults)?;
    let shown = check_vectors(&rules, &mut faults)?;

    build_as_for_tests(&["hallpass-model"])?;
    let traced = output(&mut Command::new(target().join("debug/hallpass-model")))?;
    let spec = fs::read_to_string(root().join("docs/spec.md"))?;
    let list: String = (rules.iter().filter(|rule| rule.is_for_a_server()))
        .map(|rule| (rule, if shown.contains(&rule.id) { " vector" } else { "" }))
        .map(|(rule, vector)| format!("{} {}{vector}\n", rule.level, rule.id))
        .collect();
    for (file, current) in [
        ("docs/spec.md", spec.replacen(fenced(&spec, "mermaid")?, &traced, 1)),
        ("crates/hallpass-conformance/src/rules.txt", list),
    ] {
        if fix {
            fs::write(root().join(file), current)?;
        } else if fs::read_to_string(root().join(file))? != current {
            faults.push(format!("{file} is stale: run `cargo xtask spec --fix`"));
        }
    }
    if !faults.is_empty() {
        return Err(faults.join("\n").into());
    }
    println!("{} rules, each cited by a test; all that is generated is current", rules.len());
    Ok(())
}

/// Each MUST has a case in the vectors, or else their page says why not. Gives the rules that have.
fn check_vectors(rules: &[Rule], faults: &mut Vec<String>) -> Outcome<Vec<String>> {
    let mut shown = Vec::new();
    for file in entries(&root().join("tests/vectors/cases"))? {
        if file.extension().is_some_and(|extension| extension == "json") {
            let text = fs::read_to_string(file)?;
            let lists = text.split("\"rules\": [").skip(1).filter_map(|it| it.split(']').next());
            shown.extend(lists.flat_map(rules::ids).map(String::from));
        }
    }
    let unknown = shown.iter().filter(|id| rules.iter().all(|rule| rule.id != **id));
    faults.extend(unknown.map(|id| format!("a vector names {id}, which is no single rule")));

    let page = fs::read_to_string(root().join("docs/spec/vectors.md"))?;
    let (_, section) = page.split_once("## What no vector shows").ok_or("a section is missing")?;
    let excused: Vec<&str> = rules::ids(section.split("\n## ").next().unwrap_or("")).collect();
    for rule in rules.iter().filter(|rule| rule.is_a_must && rule.level != "invariants") {
        match (shown.contains(&rule.id), excused.iter().any(|id| rule.is_named_by(id))) {
            (false, false) => faults.push(format!("no vector shows {}", rule.id)),
            (true, true) => faults.push(format!("vectors.md says that none shows {}", rule.id)),
            _ => {}
        }
    }
    Ok(shown)
}
