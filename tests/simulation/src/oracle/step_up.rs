//! Judging factors, and following a pending login that waits beside a session.

use super::logins::{Login, LoginId};
use super::requests::Request;
use super::{Oracle, Promise};
use crate::site::{Action, Face};

impl Oracle {
    /// `face` has just been issued to a request that was admitted as `before`.
    pub(super) fn judge_factor(&mut self, action: &Action, before: Option<&Face>, face: &Face) {
        let expected = match action {
            Action::PassFactor => true,
            Action::Rotate | Action::SetRole(_) => before.is_some_and(|it| it.has_factor),
            Action::StopImpersonating => {
                let handles = &self.logins[self.series[&face.series].login].series;
                let own = handles
                    .iter()
                    .rev()
                    .skip(1)
                    .map(|it| &self.series[it].face)
                    .find(|it| it.acting_as.is_none());
                own.map_or(face.has_factor, |own| own.has_factor)
            }
            _ => false,
        };
        if face.has_factor != expected {
            self.complain(Promise::FactorsAreEarned, format!("{face} is wrong about its factor"));
        }
    }

    /// Notes a pending login beside a session, and gives the login that confirming one would make.
    pub(super) fn see_beside(&mut self, request: &Request) -> Option<LoginId> {
        for (id, _) in self.presented(request) {
            let login = &mut self.logins[id];
            match &request.call.action {
                Action::LogIn { user, pending: true, sid }
                    if login.user.as_deref() == Some(user) =>
                {
                    login.beside.insert(sid.clone());
                }
                _ => {}
            }
        }
        let signed_in = request.main.map(|it| &self.series[&it]).filter(|it| !it.face.pending);
        let Login { user, beside, .. } = &self.logins[signed_in?.login];
        let first = beside.first().filter(|_| request.call.action == Action::Confirm)?;
        Some(self.add_login(Login {
            user: user.clone(),
            sid: first.clone().filter(|_| beside.len() == 1),
            may_have_any_sid: beside.len() > 1,
            ..self.made_by(request)
        }))
    }
}
