//! That each link in the manual leads to a file, and to a heading if it names one.

use std::fs;

use crate::shell::{Outcome, root};
use crate::snippets::pages;

pub fn check(faults: &mut Vec<String>) -> Outcome {
    let front = ["README.md", "CHANGELOG.md", "SECURITY.md"].map(|name| root().join(name));
    for page in front.into_iter().chain(pages(&root().join("docs"))?) {
        let text = fs::read_to_string(&page)?;
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = |text: String| text.lines().any(|line| slug(line) == anchor);
            if !target.exists()
                || !(anchor.is_empty() || fs::read_to_string(target).is_ok_and(has_heading))
            {
                faults.push(format!("{} links to {link}, which is not there", page.display()));
            }
        }
    }
    Ok(())
}

/// Empty for a line that is no heading.
fn slug(line: &str) -> String {
    let heading = line.strip_prefix('#').unwrap_or_default().trim_start_matches('#').trim();
    let kept = heading.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}
