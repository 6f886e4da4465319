//! A browser's several sessions without a user.

use hallpass::Handle;

use super::Oracle;
use super::requests::Request;
use crate::meetings::Feature;
use crate::site::{Face, Series};

impl Oracle {
    pub(super) fn visitors(&self, request: &Request) -> Vec<Series> {
        let all = request.series.iter().copied();
        all.filter(|series| self.series[series].face.user.is_none()).collect()
    }

    /// Notes the sessions that come together, and so may each have the one list.
    pub(super) fn see_visitors(&mut self, request: &Request) {
        let visitors = self.visitors(request);
        let pending = request.main.map(|it| &self.series[&it]).filter(|it| it.face.pending);
        let is_unknown_to_it = |visitor: &Series| {
            let of = self.series[visitor].login;
            pending.is_some_and(|it| !self.logins[it.login].parents.contains(&of))
        };
        let is_mingled =
            visitors.iter().any(|it| it.handle != visitors[0].handle || is_unknown_to_it(it));
        for (login, _) in self.presented(request) {
            self.logins[login].is_mingled |= is_mingled;
        }
        self.meet(request.browser, [(Feature::SeveralVisitors, is_mingled)]);
    }

    /// The visitor's session under `handle`, if the request has a token of it.
    pub(super) fn companion(&self, request: &Request, handle: Handle) -> Option<Face> {
        let own = self.visitors(request).into_iter().filter(|it| it.handle == handle);
        let latest = own.map(|it| &self.series[&it]).max_by_key(|known| known.issued);
        latest.map(|known| known.face.clone())
    }

    /// Learns of a token that a rotation has given one of them.
    pub(super) fn learn_companion(&mut self, request: &Request, series: Series) {
        let Some(old) = self.companion(request, series.handle) else { return };
        if !self.series.contains_key(&series) {
            let known = &self.series[&old.series];
            self.add_series(known.login, &Face { series, ..old.clone() }, known.started);
            let now = self.time.now();
            self.series.entry(old.series).and_modify(|it| it.replaced = it.replaced.or(Some(now)));
        }
    }
}
