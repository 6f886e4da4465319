//! Repeats: the one use of a replaced token.

use super::Oracle;
use super::logins::MARGIN;
use super::requests::Request;
use crate::site::{Action, Face};

impl Oracle {
    /// Notes the routes that may replace a token.
    pub(super) fn see_click(&mut self, request: &Request) {
        let action = &request.call.action;
        if *action != Action::Rotate && (action.replaces_token() || request.attempt.is_some()) {
            for (id, series) in self.presented(request) {
                self.logins[id].clicks.push((action.path(), series));
            }
        }
    }

    /// Whether `face` may have been admitted as a repeat: by another request's route, in time, and
    /// while something that its token led to may be live.
    pub(super) fn may_be_repeat(&self, request: &Request, face: &Face) -> bool {
        let known = &self.series[&face.series];
        let (login, path) = (&self.logins[known.login], request.call.action.path());
        let clicks = login
            .clicks
            .iter()
            .filter(|(other, token)| *other == path && token.is_none_or(|it| it == face.series));
        let mut heirs = self
            .logins
            .iter()
            .filter(|it| it.parents.contains(&known.login) && it.request != request.number());
        clicks.count() > 1
            && known
                .replaced
                .is_none_or(|at| request.arrived < at + self.plan.settling + MARGIN / 10)
            && (login.ended.is_none_or(|(at, _)| at >= request.arrived)
                || heirs.any(|heir| heir.ended.is_none_or(|(at, _)| at >= request.arrived)))
    }
}
