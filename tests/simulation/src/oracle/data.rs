//! Judging the data: an acknowledged write stays, once, and with its own user.

use hallpass::store::Timestamp;

use super::logins::{LoginId, NEVER};
use super::requests::Request;
use super::{Oracle, Promise};
use crate::site::{Action, Face, Told};

/// Something that a request has added to a session's data, outside any impersonation.
#[derive(Clone)]
pub(super) struct Item {
    name: String,
    stored: Timestamp,
    taken: Timestamp,
    /// Whether it is in the list, and not under a key of its own.
    is_listed: bool,
}

impl Item {
    pub(super) fn stored(name: &str, stored: Timestamp) -> Self {
        Self { name: name.into(), stored, taken: NEVER, is_listed: false }
    }
}

impl Oracle {
    pub(super) fn judge_data(&mut self, request: &Request, face: &Face, told: &Told) {
        let own = Face::writer(Some(face));
        let is_foreign = |item: &&String| match item.split('/').next() {
            Some("visitor") => face.acting_as.is_some(),
            writer => writer != Some(own),
        };
        if let Some(item) = told.items.iter().find(is_foreign) {
            return self.complain(Promise::WritesStay, format!("{face} was shown {item}"));
        }
        if let Some((writer, _)) = told.token.as_ref().filter(|(writer, _)| writer != own) {
            return self
                .complain(Promise::ValuesRefreshOnce, format!("{face} got {writer}'s token"));
        }
        let companions = self.visitors(request).into_iter().filter(|_| face.user.is_none());
        let companions: Vec<_> = companions.filter(|it| self.must_admit(request, *it)).collect();
        for series in companions.into_iter().chain([face.series]) {
            self.judge_items(request, self.series[&series].login, face, told);
        }
    }

    fn judge_items(&mut self, request: &Request, of: LoginId, face: &Face, told: &Told) {
        let login = &self.logins[of];
        let is_taking = login.may_be_taken_from;
        let is_wrong = |item: &&Item| match told.items.iter().filter(|it| **it == item.name).count()
        {
            0 => {
                item.stored < request.arrived && !is_taking && !(item.is_listed && login.is_mingled)
            }
            1 => item.taken < request.arrived,
            _ => true,
        };
        if let Some(item) = login.items.iter().find(is_wrong).filter(|_| face.acting_as.is_none()) {
            let what = format!("{face} has {:?}, which is wrong about {}", told.items, item.name);
            self.complain(Promise::WritesStay, what);
        }
    }

    pub(super) fn learn_write(&mut self, request: &Request, told: &Told) {
        // A page that may start no session keeps its writes to itself.
        let face = told.after.as_ref().filter(|face| told.succeeded && face.acting_as.is_none());
        let (Some(face), Some(name)) = (face, &told.item) else { return };
        let (now, items) =
            (self.time.now(), &mut self.logins[self.series[&face.series].login].items);
        let is_listed = request.call.action == Action::Append;
        match request.call.action {
            Action::Take => {
                items.retain(|item| item.name != *name);
                items.push(Item {
                    name: name.clone(),
                    stored: NEVER,
                    taken: now,
                    is_listed: false,
                });
            }
            _ => items.push(Item { is_listed, ..Item::stored(name, now) }),
        }
    }

    /// Gives a new login the items of the session that it was made from, if it must have them.
    pub(super) fn inherit(&mut self, request: &Request, from: &Face, to: &Face) {
        let heir = self.series[&to.series].login;
        let source = self.series[&from.series].login;
        let is_alone = !self.is_threatened(source, request.number())
            && self.first_replacement(source, Some(from.series), None).is_none()
            && !self.may_have_expired(&self.series[&from.series]);
        let may_inherit = from.user.is_none() || from.user == self.logins[heir].user;
        if source != heir && is_alone && may_inherit && from.acting_as.is_none() {
            // What the visitor stores meanwhile stays theirs, until the confirmation takes it over.
            let is_copied = |item: &&Item| !to.pending || item.stored < request.arrived;
            self.logins[heir].items =
                self.logins[source].items.iter().filter(is_copied).cloned().collect();
            self.logins[heir].is_mingled = self.logins[source].is_mingled;
            self.logins[heir].may_be_taken_from = self.logins[source].may_be_taken_from;
        }
    }
}
