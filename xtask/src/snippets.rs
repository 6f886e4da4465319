//! Turning the Rust snippets of a manual into tests, by rustdoc's conventions.
//!
//! Cargo cannot run one package's doctests with the whole workspace's features, and other features
//! would compile the frameworks again.

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::{Outcome, entries};

/// One module for each snippet of a checkout's README and `docs`, named for its page and place.
pub fn as_tests(checkout: &Path) -> Outcome<String> {
    let mut modules = String::new();
    for page in [vec![checkout.join("README.md")], pages(&checkout.join("docs"))?].concat() {
        let name = page.strip_prefix(checkout)?.with_extension("").display().to_string();
        let name = name.replace(['-', '/'], "_").to_lowercase();
        for (index, block) in fs::read_to_string(page)?.split("\n```rust").enumerate().skip(1) {
            let (flags, rest) = block.split_once('\n').ok_or("a block is empty")?;
            let (code, _) = rest.split_once("\n```").ok_or("a block is not closed")?;
            let test = if flags.contains("no_run") { "" } else { TEST };
            modules += &format!("mod {name}_{index} {{\n{}\n{test}}}\n", program(code));
        }
    }
    if modules.is_empty() { Err("the pages hold no Rust snippet".into()) } else { Ok(modules) }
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
