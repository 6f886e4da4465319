//! The commands that serve several loads from one server in one round trip.
//!
//! A load whose filing is known goes by [plain commands](crate::plain), and the others by script.

use std::io::Write as _;

use hallpass::store::Load;
use redis::{Pipeline, RedisWrite as _, Value};

use crate::layout::{self, Filing, Keys};
use crate::plain::Form;
use crate::script::{Call, LOAD};

/// What one script or transaction may cover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// One server has all shards.
    Server,
    /// Each shard may be on another server, or in another slot.
    Shard,
}

#[derive(Default)]
pub(crate) enum Answer {
    /// What plain commands found.
    Read(Vec<u8>),
    /// What the script found.
    Loaded(Value),
    /// A miss on the server of another shard, which a proxy may have sent the commands to.
    Doubtful,
    /// A wrong guess, a redirect or an error.
    #[default]
    Again,
}

pub(crate) struct Batch<'a> {
    loads: &'a [(Load, Option<Filing>)],
    pub(crate) form: Form,
    /// The loads without a filing, and how many of them one script takes.
    scripted: Vec<Load>,
    a_script: usize,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(
        loads: &'a [(Load, Option<Filing>)],
        reach: Reach,
        may_transact: bool,
    ) -> Self {
        let scripted: Vec<Load> =
            loads.iter().filter(|(_, filing)| filing.is_none()).map(|(load, _)| *load).collect();
        let (form, a_script) = match reach {
            Reach::Server => (Form::shortest_for(loads.len() - scripted.len()), loads.len().max(1)),
            Reach::Shard => (Form::Pairs, 1),
        };
        Self { loads, form: if may_transact { form } else { Form::Pairs }, scripted, a_script }
    }

    pub(crate) fn commands(&self, keys: &Keys) -> Pipeline {
        let scripts = self.scripted.chunks(self.a_script);
        let mut all = Pipeline::with_capacity(self.form.commands_for(self.plain()) + scripts.len());
        let plain = self.loads.iter().filter_map(|(load, it)| Some((load.handle, it.as_ref()?)));
        self.form.add_commands(&mut all, keys, plain);
        scripts.for_each(|loads| _ = all.add_command(script(keys, loads).by_hash));
        all
    }

    /// An answer for each load, in order. `None` if its transaction did not run.
    pub(crate) fn answers(&self, mut replies: Vec<Value>) -> Option<Vec<Answer>> {
        let scripts = replies.split_off(replies.len().min(self.form.commands_for(self.plain())));
        let mut read = self.form.records(replies, self.plain())?.into_iter();
        let scripts = self.scripted.chunks(self.a_script).zip(scripts);
        let mut loaded = scripts.flat_map(|(loads, reply)| loaded(loads, reply));
        let answer = |(_, filing): &(Load, Option<Filing>)| match filing {
            Some(_) => match read.next() {
                Some(Value::BulkString(record)) if layout::filing(&record) == *filing => {
                    Answer::Read(record)
                }
                Some(Value::Nil) => Answer::Doubtful,
                _ => Answer::Again,
            },
            None => loaded.next().unwrap_or_default(),
        };
        Some(self.loads.iter().map(answer).collect())
    }

    pub(crate) fn has_scripts(&self) -> bool {
        !self.scripted.is_empty()
    }

    fn plain(&self) -> usize {
        self.loads.len() - self.scripted.len()
    }
}

pub(crate) fn script(keys: &Keys, loads: &[Load]) -> Call<'static> {
    let mut call = Call::new(&LOAD, 2 * loads.len());
    for Load { handle, .. } in loads {
        call.arg(keys.index(handle.shard())).arg(keys.record(*handle));
    }
    let mut packed = call.by_hash.writer_for_next_arg();
    // Writing to memory cannot fail.
    loads.iter().for_each(|load| drop(packed.write_all(&layout::encode_load(load))));
    drop(packed);
    call
}

/// What one script's reply says of each of its loads.
fn loaded(loads: &[Load], reply: Value) -> impl Iterator<Item = Answer> {
    let mut items = match reply {
        Value::Array(items) if items.len() == loads.len() => items.into_iter(),
        _ => Default::default(),
    };
    let landed = loads.first().map(|load| load.handle.shard());
    loads.iter().map(move |load| match items.next() {
        Some(Value::Nil) if Some(load.handle.shard()) != landed => Answer::Doubtful,
        Some(value @ (Value::Nil | Value::BulkString(_))) => Answer::Loaded(value),
        _ => Answer::Again,
    })
}

/// Whether a server has refused a script or a transaction for naming several shards.
pub(crate) fn crosses_slots(reply: &Value) -> bool {
    matches!(reply, Value::ServerError(error) if error.code() == "CROSSSLOT")
}
