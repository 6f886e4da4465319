//! The Lua scripts, and calls to them.

use std::sync::LazyLock;

use redis::{Arg, Cmd, ToRedisArgs};

pub(crate) struct Script {
    source: &'static str,
    hash: String,
}

impl Script {
    fn new(source: &'static str) -> Self {
        Self { source, hash: redis::Script::new(source).get_hash().into() }
    }
}

macro_rules! script {
    ($name:ident, $($file:literal),+) => {
        pub(crate) static $name: LazyLock<Script> =
            LazyLock::new(|| Script::new(concat!($(include_str!(concat!("lua/", $file))),+)));
    };
}

script!(LOAD, "load.lua");
script!(WRITE, "common.lua", "write.lua");
script!(COMMIT, "common.lua", "commit.lua");
script!(ENTRIES, "common.lua", "entries.lua");
script!(LIST, "common.lua", "list.lua");
script!(PURGE, "common.lua", "purge.lua");
script!(DROP, "common.lua", "drop.lua");

/// One call of a script. Add its keys first, then its arguments.
pub(crate) struct Call {
    script: &'static Script,
    pub(crate) by_hash: Cmd,
    /// Whether running it twice has the effect and the answer of once, whatever comes between.
    pub(crate) repeatable: bool,
    /// Whether it must reach the replicas before it counts as done.
    pub(crate) waits: bool,
}

impl Call {
    pub(crate) fn new(script: &'static Script, keys: usize) -> Self {
        let mut by_hash = Cmd::with_capacity(3 + 2 * keys, 64 + 64 * keys);
        by_hash.arg("EVALSHA").arg(&script.hash).arg(keys);
        Self { script, by_hash, repeatable: true, waits: false }
    }

    pub(crate) fn arg(&mut self, arg: impl ToRedisArgs) -> &mut Self {
        self.by_hash.arg(arg);
        self
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.arg(bytes)
    }

    /// The same call with `EVAL`, which also teaches the script to just the node that lacks it.
    pub(crate) fn by_source(&self) -> Cmd {
        let mut command = redis::cmd("EVAL");
        command.arg(self.script.source);
        for arg in self.by_hash.args_iter().skip(2) {
            if let Arg::Simple(bytes) = arg {
                command.arg(bytes);
            }
        }
        command
    }
}
