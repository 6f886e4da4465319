//! Turning the Rust snippets of a manual into tests, by rustdoc's conventions.
//!
//! Cargo cannot run one package's doctests with the whole workspace's features, and other features
//! would compile the frameworks again.

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::{Outcome, entries};

pub struct Snippet {
    /// For its page, and its place there.
    pub name: String,
    code: String,
    runs: bool,
}

/// Those of a checkout's README and `docs`.
pub fn of(checkout: &Path) -> Outcome<Vec<Snippet>> {
    let mut snippets = Vec::new();
    for page in [vec![checkout.join("README.md")], pages(&checkout.join("docs"))?].concat() {
        let name = page.strip_prefix(checkout)?.with_extension("").display().to_string();
        let name = name.replace(['-', '/'], "_").to_lowercase();
        for (index, block) in fs::read_to_string(page)?.split("\n```rust").enumerate().skip(1) {
            let (flags, rest) = block.split_once('\n').ok_or("a block is empty")?;
            let (code, _) = rest.split_once("\n```").ok_or("a block is not closed")?;
            let runs = !flags.contains("no_run");
            snippets.push(Snippet { name: format!("{name}_{index}"), code: code.into(), runs });
        }
    }
    if snippets.is_empty() { Err("the pages hold no Rust snippet".into()) } else { Ok(snippets) }
}

impl Snippet {
    pub fn visible(&self) -> impl Iterator<Item = &str> {
        self.code.lines().filter(|line| !line.starts_with("# "))
    }

    pub fn as_test(&self, module: &str) -> String {
        format!(
            "mod {module} {{\n{}\n{}}}\n",
            program(&self.code),
            if self.runs { TEST } else { "" }
        )
    }
}

pub fn pages(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in entries(folder)? {
        if path.is_dir() {
            found.extend(pages(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "md") {
            found.push(path);
        }
    }
    Ok(found)
}

const TEST: &str = "#[test]\nfn runs() -> impl std::process::Termination { main() }\n";

fn program(snippet: &str) -> String {
    let lines = snippet.lines().map(|line| line.strip_prefix("# ").unwrap_or(line));
    let code = lines.collect::<Vec<_>>().join("\n");
    if code.contains("fn main()") {
        return code;
    }
    let result = if code.ends_with("(())") { "-> Result<(), impl std::fmt::Debug>" } else { "" };
    format!("fn main() {result} {{\n{code}\n}}")
}
