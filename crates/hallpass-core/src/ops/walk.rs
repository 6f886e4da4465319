//! Going through all records, one scan at a time.

use alloc::vec::Vec;

use crate::formats::names::Handle;
use crate::ops::operation::{Context, Operation, Outcome, Step, unexpected};
use crate::store::command::{Command, Reply};
use crate::store::record::Record;
use crate::store::scan::Scanned;

/// Each time that it is done, it gives the next records in the order of their handles, and can be
/// started again. It holds the handle to go on from, until it has given the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Walk(pub(crate) Option<Handle>);

impl Operation for Walk {
    type Output = Vec<Record>;

    fn step(&mut self, _: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Self::Output> {
        match (self.0, reply) {
            (Some(from), None) => Ok(Step::Run(Command::Scan(from))),
            (Some(from), Some(Reply::Scanned(Scanned { mut records, next })))
                if next.is_none_or(|next| from < next) =>
            {
                records.retain(|it| from <= it.handle && next.is_none_or(|next| it.handle < next));
                records.sort_by_key(|record| record.handle);
                records.dedup_by_key(|record| record.handle);
                self.0 = next;
                Ok(Step::Done(records))
            }
            _ => unexpected(),
        }
    }
}
