//! Finding what tokens lead to: their records, or the tombstones of their series.

use alloc::vec::Vec;
use core::mem;

use crate::formats::token::Token;
use crate::machine::{Entry, Found};
use crate::ops::operation::{Context, Operation, Outcome, Step, load_many, unexpected};
use crate::store::command::Reply;

/// What one token leads to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Lead {
    pub(crate) token: Token,
    /// The record that has the token's series.
    pub(crate) found: Found,
    /// The record under the token's handle, if that has gone on to another series. `found` is then
    /// the tombstone.
    pub(crate) session: Option<Found>,
}

/// Loads each token's record, and then the tombstones of those that have been replaced.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    leads: Vec<Lead>,
    data: bool,
    has_records: bool,
}

impl Lead {
    /// From what was `found` under the token's handle.
    pub(crate) fn new(token: Token, found: Found) -> Self {
        let is_replaced = match &found {
            Found::Live(entry) | Found::Settling(entry) => !entry.has_series(&token),
            Found::Unreadable(record) => {
                Entry::salvage(record).is_some_and(|it| !it.has_series(&token))
            }
            Found::Absent | Found::OtherApps | Found::Expired(_) => false,
        };
        match is_replaced {
            true => Self { token, found: Found::Absent, session: Some(found) },
            false => Self { token, found, session: None },
        }
    }

    /// The live session that has replaced the token.
    pub(crate) fn successor(&self) -> Option<&Entry> {
        self.session.as_ref()?.live()
    }
}

impl Reading {
    pub(crate) fn new(tokens: impl Iterator<Item = Token>, data: bool) -> Self {
        let leads = tokens.map(|token| Lead::new(token, Found::Absent)).collect();
        Self { leads, data, has_records: false }
    }

    /// For a token whose record has been loaded.
    pub(crate) fn after(lead: Lead) -> Self {
        Self { leads: [lead].into(), data: true, has_records: true }
    }
}

impl Operation for Reading {
    type Output = Vec<Lead>;

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<Vec<Lead>> {
        match reply {
            None if self.has_records || self.leads.is_empty() => {}
            None => return load_many(self.leads.iter().map(|lead| lead.token.handle()), self.data),
            Some(Reply::LoadedMany(records)) if !self.has_records => {
                let leads = mem::take(&mut self.leads).into_iter().zip(records);
                let lead = |(Lead { token, .. }, record)| {
                    let found = cx.found_by(&token, record);
                    Lead::new(token, found)
                };
                (self.leads, self.has_records) = (leads.map(lead).collect(), true);
            }
            Some(Reply::LoadedMany(tombstones)) => {
                let replaced = self.leads.iter_mut().filter(|lead| lead.session.is_some());
                for (lead, record) in
                    replaced.zip(tombstones.into_iter().map(|it| it.filter(|it| it.sealed)))
                {
                    lead.found = cx.found_by(&lead.token, record);
                }
                return Ok(Step::Done(mem::take(&mut self.leads)));
            }
            Some(_) => return unexpected(),
        }
        let replaced = self.leads.iter().filter(|lead| lead.session.is_some());
        if replaced.clone().next().is_none() {
            return Ok(Step::Done(mem::take(&mut self.leads)));
        }
        load_many(replaced.map(|lead| lead.token.tombstone()), self.data)
    }
}
