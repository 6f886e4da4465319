//! Judging whom a request was admitted as, or that it was refused.

use hallpass::store::Timestamp;

use super::logins::{MARGIN, NEVER};
use super::requests::Request;
use super::{Oracle, Promise};
use crate::meetings::Feature;
use crate::site::{Action, Face, Series, Told};

impl Oracle {
    pub(super) fn judge_admission(&mut self, request: &Request, face: &Face, told: &Told) {
        let by_token = request.series.contains(&face.series);
        if !by_token && let Err(complaint) = self.learn_adoption(request, face, told) {
            return self.complain(complaint, format!("{face} was admitted without a token of it"));
        }
        let known = self.series.get_mut(&face.series).expect("it has been learned");
        if known.spare_of.is_some() && face.acting_as.is_none() && known.face.acting_as.is_none() {
            known.face = Face {
                roles: face.roles.clone(),
                has_factor: face.has_factor,
                ..known.face.clone()
            };
        }
        let known = &self.series[&face.series];
        let (id, lifetime) = (known.login, self.lifetime(face));
        let (login, is_past) = (&self.logins[id], |at: Timestamp| at < request.arrived);
        let broken = match login.ended {
            _ if known.face != *face => Some(Promise::TokensKeepTheirUser),
            _ if login.is_forgotten() => return,
            _ if self.may_be_repeat(request, face) && !self.surely_lacks_proof(request, id) => {
                return;
            }
            Some((at, _)) if is_past(at) && !by_token => Some(Promise::OldCookiesCountOnce),
            Some((at, promise)) if is_past(at) => Some(promise),
            _ if known.replaced.is_some_and(is_past) => Some(Promise::EndedStaysEnded),
            _ if is_past(known.started.1 + lifetime.absolute + MARGIN) => {
                Some(Promise::DeadlinesHold)
            }
            _ if self.surely_lacks_proof(request, id) => Some(Promise::KeysBindOneDevice),
            _ => {
                let used = login.made.map_or(NEVER, |made| made.max(login.maybe_active));
                is_past(used + lifetime.idle + MARGIN).then_some(Promise::DeadlinesHold)
            }
        };
        if let Some(promise) = broken {
            return self.complain(promise, format!("{face} was admitted"));
        }
        let users = face.user.iter().chain(&face.acting_as);
        if !face.pending && users.into_iter().any(|user| request.disabled.contains(&**user)) {
            self.complain(Promise::DisabledUsersStayOut, format!("{face} was admitted"));
        }
        self.judge_data(request, face, told);
        if request.call.action != Action::Poll {
            let active = &mut self.logins[id].surely_active;
            *active = request.arrived.max(*active);
        }
        if face.user.is_none() {
            self.judge_refusal_of(request, request.main);
        }
    }

    fn learn_adoption(
        &mut self,
        request: &Request,
        face: &Face,
        told: &Told,
    ) -> Result<(), Promise> {
        let id = request.old.ok_or(Promise::TokensKeepTheirUser)?;
        if self.logins[id].series.is_empty() && self.is_surely_fenced(request, id) {
            return Err(Promise::LoginsAreFenced);
        }
        let (now, login) = (self.time.now(), &mut self.logins[id]);
        if face.user != login.user || face.acting_as.is_some() || !face.roles.is_empty() {
            return Err(Promise::TokensKeepTheirUser);
        }
        if !login.series.is_empty() && login.realm != request.realm && !login.is_forgotten() {
            return Err(Promise::OldCookiesCountOnce);
        }
        login.realm = request.realm.clone();
        if request.call.is_safe() || (told.after.is_some() && told.cookies().next().is_some()) {
            login.made.get_or_insert(now);
        }
        let started = (login.began, login.made.unwrap_or(NEVER));
        if !self.series.contains_key(&face.series) {
            self.add_series(id, face, started);
        }
        self.features[request.browser].insert(Feature::Adoption);
        Ok(())
    }

    pub(super) fn judge_refusal(&mut self, request: &Request) {
        // A POST whose login has just got a new token is nobody's.
        let is_visitors = request.main.is_none() || request.call.is_safe();
        // A disabled account's browser is logged out, which ends all that it holds.
        let is_visitors = is_visitors
            && !request.series.iter().any(|series| {
                let face = &self.series[series].face;
                face.user.iter().chain(&face.acting_as).any(|it| request.disabled.contains(&**it))
            });
        let visitors = self.visitors(request).into_iter().filter(|_| is_visitors);
        self.judge_refusal_of(request, request.main.into_iter().chain(visitors));
    }

    fn judge_refusal_of(&mut self, request: &Request, all: impl IntoIterator<Item = Series>) {
        if let Some(series) = all.into_iter().find(|series| self.must_admit(request, *series)) {
            let face = &self.series[&series].face;
            self.complain(Promise::HonestUsersStayIn, format!("{face} was refused"));
        }
        self.judge_refusal_of_old_login(request);
    }

    pub(super) fn must_admit(&self, request: &Request, series: Series) -> bool {
        let known = &self.series[&series];
        !request.is_thief
            && !self.logins[known.login].is_forgotten()
            && !self.is_threatened(known.login, request.number())
            && !self.may_have_expired(known)
            && self.has_every_spare(request, series)
            && !self.may_lack_proof(request, known.login)
    }

    fn judge_refusal_of_old_login(&mut self, request: &Request) {
        let Some((id, login)) = request.old.map(|id| (id, &self.logins[id])) else { return };
        let (Some(user), Some(old)) = (&login.user, &login.old) else { return };
        let hides_it = |series: &Series| {
            let known = &self.series[series];
            let ended = self.logins[known.login].ended.map_or(NEVER, |(at, _)| at);
            let is_dead = ended + MARGIN < request.arrived;
            let may_settle = self.first_replacement(known.login, None, None).is_some()
                || self.is_threatened(known.login, request.number());
            !is_dead && (known.face.user.is_some() || may_settle)
        };
        let soon = self.time.now() + MARGIN;
        let may_be_refused = request.is_thief
            || old.shown_in.len() > 1
            || self.may_be_fenced(request, id)
            || old.moved_on.is_some_and(|at| soon >= at + self.settings.renewal_grace)
            || soon >= login.surely_active + self.plan.lifetime.idle
            || soon >= login.began + self.plan.lifetime.absolute
            || request.series.iter().any(hides_it)
            || self.is_threatened(id, request.number())
            || self.first_replacement(id, None, request.number()).is_some()
            || (self.plan.rejects && self.may_pass_cap(&request.realm, user, login.began, NEVER));
        if !may_be_refused {
            self.complain(Promise::HonestUsersStayIn, format!("{user}'s old cookie was refused"));
        }
    }

    pub(super) fn judge_failure(&mut self, request: &Request, told: &Told, failed: bool) {
        let may_wait_in_vain = matches!(request.call.action, Action::Token { takes, .. } if takes > self.settings.refresh_wait);
        if told.status >= 500
            && !failed
            && !may_wait_in_vain
            && !request.call.action.is_for_library()
        {
            self.complain(Promise::NoFailureWithoutAFault, told.body.trim().into());
        }
    }
}
