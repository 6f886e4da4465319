//! Counting a realm's signed-in sessions, and listing them page by page.

use alloc::boxed::Box;
use alloc::string::{String, ToString as _};
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::formats::names::Handle;
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, done};
use crate::ops::users::SessionInfo;
use crate::ops::walk::Walk;
use crate::store::command::Reply;
use crate::store::record::Record;

const MAX_PAGE: usize = 10_000;

/// One page of all signed-in sessions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct SessionPage {
    /// The sessions, in an order that means nothing.
    pub sessions: Vec<SessionInfo>,
    /// The cursor for the next page, or `None` after the last. It is safe in a URL.
    pub next: Option<String>,
}

/// Results in how many signed-in sessions the exchange's realm has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    walk: Walk,
    counted: usize,
}

/// Results in a page of the signed-in sessions of the exchange's realm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListAll {
    walk: Walk,
    limit: usize,
    page: Vec<SessionInfo>,
}

impl Default for Count {
    fn default() -> Self {
        Self { walk: Walk(Some(Handle::FIRST)), counted: 0 }
    }
}

impl Operation for Count {
    type Output = usize;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<usize> {
        let records = done!(self.walk.step(cx, reply)?);
        self.counted += signed_in(cx, records).count();
        if self.walk.0.is_some() { self.step(cx, None) } else { Ok(Step::Done(self.counted)) }
    }
}

impl ListAll {
    /// Lists up to `limit` sessions, from the start or from an earlier page's cursor.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`] for a limit of 0 or a malformed cursor.
    pub fn new(cursor: Option<&str>, limit: usize) -> Result<Self, Error> {
        let invalid = |why: &'static str| Error::new(ErrorKind::Invalid, why);
        if limit == 0 {
            return Err(invalid("a page must have room for at least one session"));
        }
        let from = cursor.map_or(Ok(Handle::FIRST), str::parse);
        let from = from.map_err(|_| invalid("the cursor is malformed"))?;
        Ok(Self { walk: Walk(Some(from)), limit: limit.min(MAX_PAGE), page: Vec::new() })
    }
}

impl Operation for ListAll {
    type Output = SessionPage;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<SessionPage> {
        let records = done!(self.walk.step(cx, reply)?);
        let mut found = signed_in(cx, records);
        let room = self.limit - self.page.len();
        self.page.extend(found.by_ref().take(room).map(|it| SessionInfo::of(cx.policy, &it, None)));
        // The cursor is the handle of the next page's first session.
        let next = found.next().map(|entry| entry.record.handle.to_string());
        drop(found);
        if next.is_none() && self.walk.0.is_some() {
            return self.step(cx, None);
        }
        Ok(Step::Done(SessionPage { sessions: core::mem::take(&mut self.page), next }))
    }
}

fn signed_in(cx: &Context<'_>, records: Vec<Record>) -> impl Iterator<Item = Box<Entry>> {
    records.into_iter().filter_map(|record| match cx.found(Some(record)) {
        Found::Live(it) if it.body.acts_as().is_some() && it.body.fields.realm == cx.realm() => {
            Some(it)
        }
        _ => None,
    })
}
