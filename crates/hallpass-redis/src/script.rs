//! The Lua scripts, and calls to them.
//!
//! A script names the fields of `offsets.rs`. Each name is replaced by its number before Redis
//! sees the script, so a name costs nothing when it runs:
//!
//! | In the script | Becomes | Which is |
//! |---|---|---|
//! | `$record.active` | `19, 25` | its first and last byte, as `string.sub` takes them |
//! | `$record.active.first`, `.last` | `19`, `25` | one of those |
//! | `$record.active.offset`, `.width` | `18`, `7` | how many bytes lie before it, and in it |
//! | `$record.active.int`, `.bytes` | `I7`, `c7` | its format for `struct`, as a number or a string |
//! | `$record.gate.words` | `I6I6I6` | its format as numbers that are short enough to be exact |
//! | `$record.width` | `69` | the width of a whole group |
//! | `$version` | `1` | the layout's version |

use std::sync::LazyLock;

use redis::{Arg, Cmd, ToRedisArgs};

use crate::{layout, offsets};

pub(crate) struct Script {
    source: String,
    hash: String,
}

impl Script {
    pub(crate) fn new(template: &str) -> Self {
        let mut parts = template.split('$');
        let mut source = String::from(parts.next().unwrap_or_default());
        for part in parts {
            let end = part.find(|c| !matches!(c, 'a'..='z' | '_' | '.')).unwrap_or(part.len());
            let (name, rest) = part.split_at(end);
            // An unknown name stays, and is a syntax error to Redis.
            source += &value_of(name).unwrap_or_else(|| format!("${name}"));
            source += rest;
        }
        Self { hash: redis::Script::new(&source).get_hash().into(), source }
    }
}

fn value_of(name: &str) -> Option<String> {
    const WORD: usize = 6;
    if name == "version" {
        return Some(layout::VERSION.to_string());
    }
    if let Some(offsets::Span { offset, width }) = offsets::span(name) {
        return Some(format!("{}, {}", offset + 1, offset + width));
    }
    let (field, aspect) = name.rsplit_once('.')?;
    let offsets::Span { offset, width } = offsets::span(field)?;
    Some(match aspect {
        "first" => (offset + 1).to_string(),
        "last" => (offset + width).to_string(),
        "offset" => offset.to_string(),
        "width" => width.to_string(),
        "int" => format!("I{width}"),
        "bytes" => format!("c{width}"),
        "words" if width % WORD == 0 => format!("I{WORD}").repeat(width / WORD),
        _ => return None,
    })
}

macro_rules! script {
    ($name:ident, $($file:literal),+) => {
        pub(crate) static $name: LazyLock<Script> =
            LazyLock::new(|| Script::new(concat!($(include_str!(concat!("lua/", $file))),+)));
    };
}

script!(LOAD, "head.lua", "load.lua");
script!(WRITE, "head.lua", "common.lua", "write.lua");
script!(COMMIT, "head.lua", "common.lua", "commit.lua");
script!(ENTRIES, "head.lua", "common.lua", "entries.lua");
script!(LIST, "head.lua", "common.lua", "list.lua");
script!(SHARD, "head.lua", "common.lua", "shard.lua");
script!(PEEK, "head.lua", "common.lua", "peek.lua");
script!(TIDY, "head.lua", "common.lua", "tidy.lua");
script!(MARK, "head.lua", "common.lua", "mark.lua");
script!(TIME, "head.lua", "common.lua", "time.lua");
script!(TRIAL, "trial.lua");

/// One call of a script. Add its keys first, then its arguments.
pub(crate) struct Call<'a> {
    script: &'a Script,
    /// Runs if the server does not know the script, before it is taught.
    pub(crate) if_unknown: &'a (dyn Fn() + Sync),
    pub(crate) by_hash: Cmd,
    /// Whether running it twice has the effect and the answer of once, whatever comes between.
    pub(crate) repeatable: bool,
    /// Whether it must reach the replicas before it counts as done.
    pub(crate) waits: bool,
}

impl<'a> Call<'a> {
    pub(crate) fn new(script: &'a Script, keys: usize) -> Self {
        let mut by_hash = Cmd::with_capacity(3 + 2 * keys, 256 + 64 * keys);
        by_hash.arg("EVALSHA").arg(&script.hash).arg(keys);
        Self { script, if_unknown: &|| (), by_hash, repeatable: true, waits: false }
    }

    pub(crate) fn arg(&mut self, arg: impl ToRedisArgs) -> &mut Self {
        self.by_hash.arg(arg);
        self
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.arg(bytes)
    }

    pub(crate) fn first_key(&self) -> &[u8] {
        if let Some(Arg::Simple(key)) = self.by_hash.args_iter().nth(3) { key } else { &[] }
    }

    /// The same call with `EVAL`, which also teaches the script to just the node that lacks it.
    pub(crate) fn by_source(&self) -> Cmd {
        let mut command = redis::cmd("EVAL");
        command.arg(&self.script.source);
        for arg in self.by_hash.args_iter().skip(2) {
            if let Arg::Simple(bytes) = arg {
                command.arg(bytes);
            }
        }
        command
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_the_numbers_of_version_1() {
        let names =
            "$record.active; $record.filing.bytes $load.gate.words, $entry.id.first-$load.width";
        assert_eq!(Script::new(names).source, "19, 25; c23 I6I6I6, 25-42");
        assert_eq!(Script::new("$record.nothing").source, "$record.nothing");
    }

    #[test]
    fn every_name_in_a_script_is_known() {
        for script in
            [&LOAD, &WRITE, &COMMIT, &ENTRIES, &LIST, &SHARD, &PEEK, &TIDY, &MARK, &TIME, &TRIAL]
        {
            assert_eq!(script.source.lines().find(|line| line.contains('$')), None);
        }
    }
}
