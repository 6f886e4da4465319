//! The rules of the specification.
//!
//! A rule is an item of a page in `docs/spec` that starts with `- **NAME-1**` or `- **NAME-1.2**`.
//! Its page says `Level: **name**`.

use std::fs;

use crate::shell::{Outcome, entries, root};

pub struct Rule {
    pub id: String,
    pub level: String,
    pub is_a_must: bool,
}

impl Rule {
    /// `LIFE-4` names `LIFE-4.1` too.
    pub fn is_named_by(&self, id: &str) -> bool {
        id == self.id || id == number(&self.id)
    }

    /// Whether a site can be asked to follow it.
    pub fn is_for_a_server(&self) -> bool {
        !["store", "invariants"].contains(&&*self.level)
    }
}

/// All of them, with the levels in the order in which `docs/spec.md` introduces them.
pub fn read(faults: &mut Vec<String>) -> Outcome<Vec<Rule>> {
    let mut rules: Vec<Rule> = Vec::new();
    for path in entries(&root().join("docs/spec"))? {
        let page = fs::read_to_string(&path)?;
        let level = page.split("Level: **").nth(1).and_then(|rest| rest.split("**").next());
        let items = page.split("\n- **").skip(1).filter_map(|item| item.split_once("**"));
        let items: Vec<(&str, &str)> = (items.filter(|(id, _)| is_id(id)))
            .map(|(id, text)| (id, text.split("\n\n").next().unwrap_or(text)))
            .collect();
        for (place, (id, text)) in items.iter().enumerate() {
            let mut rest = items[place..].iter().take_while(|it| number(it.0) == number(id));
            let words = ["MUST", "SHOULD"].map(|word| text.matches(word).count());
            let fault = match () {
                () if rules.iter().any(|it| it.is_named_by(id) || it.id == number(id)) => {
                    "is defined twice"
                }
                () if words[0] + words[1] != 1 => "needs exactly one MUST or SHOULD",
                () if !rest.any(|it| it.1.contains("*Why:*")) => {
                    "needs a *Why:*, or must share the next rule's"
                }
                () => "",
            };
            faults.extend((!fault.is_empty()).then(|| format!("{id} {fault}")));
            let level = level.ok_or_else(|| format!("{} names no level", path.display()))?.into();
            rules.push(Rule { id: (*id).into(), level, is_a_must: words[0] == 1 });
        }
        if page.contains(".rs`") {
            faults.push(format!("{} names a Rust file", path.display()));
        }
    }
    let front = fs::read_to_string(root().join("docs/spec.md"))?;
    rules.sort_by_key(|rule| front.find(&format!("**{}**", rule.level)).unwrap_or(usize::MAX));
    Ok(rules)
}

/// The words of `text` that look like ids. So do `UTF-8` and `SHA-256`.
pub fn ids(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !"-.".contains(c));
    words.map(|word| word.trim_end_matches('.')).filter(|word| is_id(word))
}

pub fn is_id(word: &str) -> bool {
    word.split_once('-').is_some_and(|(family, numbers)| {
        !family.is_empty()
            && family.bytes().all(|c| c.is_ascii_uppercase())
            && numbers.splitn(2, '.').all(|number| number.parse::<u32>().is_ok())
    })
}

fn number(id: &str) -> &str {
    id.split('.').next().unwrap_or(id)
}
