//! Following a request: what it may end as it arrives, and what it has made or ended by its answer.

use std::collections::BTreeSet;

use hallpass::Handle;
use hallpass::store::Timestamp;

use super::logins::{Login, LoginId, NEVER, Scope};
use super::series::series_of;
use super::{Oracle, Promise};
use crate::browser::{Browser, SESSION_COOKIE, is_token};
use crate::link::LATEST_CALL;
use crate::meetings::Feature;
use crate::old_store::OLD_COOKIE;
use crate::plan::Stage;
use crate::site::{Action, Call, Series, Told};

/// A request that is under way.
pub(crate) struct Request {
    pub(crate) call: Call,
    pub(super) browser: usize,
    pub(super) is_thief: bool,
    pub(super) server: usize,
    /// Its server's stage as it arrived, which it keeps through a deploy.
    pub(super) stage: Stage,
    pub(super) realm: Option<String>,
    pub(super) arrived: Timestamp,
    /// The sessions of its realm that it has tokens of, and the one in the session cookie.
    pub(super) series: Vec<Series>,
    pub(super) main: Option<Series>,
    pub(super) old: Option<LoginId>,
    /// The login that it tries to make.
    pub(super) attempt: Option<LoginId>,
    /// The accounts that were disabled for as long as it took.
    pub(crate) disabled: BTreeSet<&'static str>,
}

impl Request {
    pub(super) fn number(&self) -> Option<usize> {
        Some(self.call.number)
    }
}

impl Oracle {
    pub(crate) fn arrived(
        &mut self,
        from: &Browser,
        call: Call,
        server: usize,
        realm: Option<String>,
        disabled: BTreeSet<&'static str>,
    ) -> Request {
        let series_of = |value: &str| {
            let known = &self.series[self.tokens.get(value)?];
            let login = &self.logins[known.login];
            (login.realm == realm || login.is_forgotten()).then_some(known.face.series)
        };
        let mut request = Request {
            browser: from.number,
            is_thief: from.is_thief,
            server,
            stage: self.stages[server],
            arrived: self.time.now(),
            series: call.cookies.iter().filter_map(|(_, value)| series_of(value)).collect(),
            main: call.cookie(SESSION_COOKIE).and_then(series_of),
            old: call.cookie(OLD_COOKIE).map(|cookie| self.old_cookies[cookie]),
            attempt: None,
            disabled,
            realm,
            call,
        };
        self.see_cookies(&request);
        self.see_visitors(&request);
        if let Action::LogIn { user, sid, .. } = &request.call.action {
            request.attempt = Some(self.add_login(Login {
                user: Some(String::from(*user)),
                sid: sid.clone(),
                ..self.made_by(&request)
            }));
        }
        request.attempt = self.see_beside(&request).or(request.attempt);
        self.see_click(&request);
        for scope in self.threats_of(&request) {
            self.threaten(scope, request.number());
        }
        request
    }

    pub(super) fn made_by(&self, request: &Request) -> Login {
        Login {
            browser: request.browser,
            realm: request.realm.clone(),
            request: request.number(),
            began: request.arrived,
            may_be_plain: request.stage < Stage::AcceptPlain,
            parents: self.presented(request).into_iter().map(|(login, _)| login).collect(),
            ..Login::default()
        }
    }

    /// The logins that a request has a cookie of, with the series if the cookie is ours.
    pub(super) fn presented(&self, request: &Request) -> Vec<(LoginId, Option<Series>)> {
        let ours = request.series.iter().map(|series| (self.series[series].login, Some(*series)));
        ours.chain(request.old.map(|login| (login, None))).collect()
    }

    fn see_cookies(&mut self, request: &Request) {
        let may_be_plain = request.stage < Stage::AcceptPlain;
        for (id, series) in self.presented(request) {
            let is_shut_out = self.surely_lacks_proof(request, id);
            let is_replaced = series.is_some_and(|it| self.series[&it].replaced.is_some())
                || self.first_replacement(id, series, None).is_some();
            let login = &mut self.logins[id];
            login.may_be_given_up |= is_replaced
                || (login.binding.may_be_bound()
                    && matches!(request.call.action, Action::LogOut | Action::LogIn { .. }));
            login.may_be_plain |= may_be_plain;
            login.is_shared_with_thief |= request.is_thief && !is_shut_out;
            login.binding.see(&request.call.action);
            login.may_impersonate |= matches!(request.call.action, Action::Impersonate(_));
            login.may_be_taken_from |= request.call.action == Action::Take;
            match (&mut login.old, series) {
                (Some(old), Some(_)) => drop(old.moved_on.get_or_insert(request.arrived)),
                (Some(old), None) => drop(old.shown_in.insert(request.realm.clone())),
                _ => {}
            }
            if login.began == NEVER {
                (login.began, login.surely_active) = (request.arrived, request.arrived);
                (login.browser, login.may_be_plain) = (request.browser, may_be_plain);
            }
        }
    }

    /// What a request may end, whatever it is then told.
    fn threats_of(&self, request: &Request) -> Vec<Scope> {
        let (action, mut scopes) = (&request.call.action, Vec::new());
        let cap = |user: &str| Scope::Cap(request.realm.clone(), user.into());
        for (id, series) in self.presented(request) {
            let user = self.logins[id].user.as_deref();
            let is_own_login =
                matches!(action, Action::LogIn { user: new, .. } if user == Some(new));
            if self.surely_lacks_proof(request, id) && !is_own_login {
                continue;
            }
            let ends = *action == Action::LogOut || request.attempt.is_some();
            if ends || request.is_thief {
                scopes.push(Scope::Login(id));
            }
            if action.replaces_token() {
                scopes.push(Scope::Token(id, series));
            }
            let Some(user) = user else { continue };
            let adopts = series.is_none()
                && (is_own_login || !matches!(action, Action::LogOut | Action::LogIn { .. }));
            if adopts || *action == Action::Confirm {
                scopes.push(cap(user));
            }
            if matches!(action, Action::RevokeOthers | Action::DeleteAccount) {
                scopes.push(Scope::User(request.realm.clone(), user.into()));
            }
        }
        if let Action::LogIn { user, .. } = action {
            scopes.push(cap(user));
        }
        scopes
    }

    /// Judges an answer, and gives the handles that the store must no longer hold.
    pub(crate) fn answered(
        &mut self,
        request: &Request,
        told: &mut Told,
        failed: bool,
    ) -> Vec<Handle> {
        self.name_series(request, told);
        let told = &*told;
        self.describe(request, told, failed);
        let now = self.time.now();
        for threat in self.threats.iter_mut().filter(|threat| threat.request == request.number()) {
            threat.over = if failed { now + LATEST_CALL } else { now };
        }
        if let Some(old) = request.old.and_then(|id| self.logins[id].old.as_mut()) {
            old.may_linger |= failed;
        }
        match &told.before {
            Some(face) => self.judge_admission(request, face, told),
            None if told.looked_up => self.judge_refusal(request),
            None => {}
        }
        if self.has_complaint() {
            return Vec::new();
        }
        self.judge_failure(request, told, failed);
        self.judge_response(request, told);
        self.learn_session(request, told);
        self.learn_spares(request, told);
        let ended = self.learn_ends(request, told);
        self.learn_cookies(request, told);
        self.judge_binding(request, told, failed);
        self.learn_write(request, told);
        if request.call.action != Action::Poll {
            for (login, _) in self.presented(request) {
                self.logins[login].maybe_active = now;
            }
        }
        ended
    }

    fn learn_session(&mut self, request: &Request, told: &Told) {
        let (now, before) = (self.time.now(), told.before.as_ref());
        let from = before.map(|face| &self.series[&face.series]).map(|it| (it.login, it.started));
        let Some(face) = told.after.as_ref() else { return };
        if let Some(known) = self.series.get_mut(&face.series) {
            // A repeat has been given it, or it is in use.
            if told.succeeded && before != Some(face) {
                known.spare_of = None;
                self.series.entry(face.series).and_modify(|known| known.face = face.clone());
            }
            return;
        }
        let fresh = (request.arrived, now);
        let is_new =
            told.succeeded && (request.attempt.is_some() || request.call.action.replaces_token());
        let is_message_after_the_end =
            matches!(request.call.action, Action::DeleteAccount | Action::Flash)
                && face.user.is_none()
                && before.is_some_and(|it| it.series.handle != face.series.handle);
        let (id, started) = match (request.attempt.filter(|_| is_new), from) {
            (Some(attempt), _) => (attempt, fresh),
            (None, Some((id, started))) if !is_message_after_the_end => {
                (id, if request.call.action == Action::Confirm { fresh } else { started })
            }
            (None, _) => (self.add_login(self.made_by(request)), fresh),
        };
        let login = &mut self.logins[id];
        login.made.get_or_insert(now);
        login.surely_active = login.surely_active.max(request.arrived);
        let sid = login.sid.clone();
        if face.user != login.user {
            self.complain(Promise::TokensKeepTheirUser, format!("a token for {face} was issued"));
        }
        self.add_series(id, face, started);
        self.judge_factor(if is_new { &request.call.action } else { &Action::Read }, before, face);
        if let Some(before) = before.filter(|_| is_new) {
            let replaced = Some(now).filter(|_| before.user.is_some() || !face.pending);
            self.series
                .entry(before.series)
                .and_modify(|it| it.replaced = it.replaced.or(replaced));
            self.inherit(request, before, face);
        }
        let features = [
            (Feature::Provider, sid.is_some()),
            (Feature::SecondFactor, face.pending),
            (Feature::StepUp, face.has_factor),
            (Feature::Impersonation, face.acting_as.is_some()),
        ];
        self.meet(request.browser, features);
    }

    fn learn_ends(&mut self, request: &Request, told: &Told) -> Vec<Handle> {
        let own = told.before.as_ref().map(|face| self.series[&face.series].login);
        match (&request.call.action, request.attempt) {
            (_, Some(attempt)) if told.status == 409 => {
                self.logins[attempt].ended = Some((self.time.now(), Promise::EndedStaysEnded));
            }
            _ if !told.succeeded => {}
            (Action::LogOut, _) => return self.logged_out(request, own),
            (Action::RevokeOthers, _) => return self.revoked_others(request, own.unwrap()),
            (Action::List, _) => self.judge_listing(request, told),
            _ => {}
        }
        Vec::new()
    }

    fn learn_cookies(&mut self, request: &Request, told: &Told) {
        for (name, value) in told.cookies().filter(is_token) {
            let series = series_of(value, request.realm.as_deref());
            self.learn_companion(request, series);
            if self.series.contains_key(&series) {
                self.tokens.insert(value.into(), series);
            }
            let Some(face) = told.after.as_ref().filter(|it| it.series == series) else { continue };
            if (name == SESSION_COOKIE) != face.user.is_some() {
                self.complain(Promise::HonestUsersStayIn, format!("{face} was put into {name}"));
            }
            if request.series.contains(&face.series) {
                self.features[request.browser].insert(Feature::Renewal);
            }
            let Some(old) = request.main.map(|series| &self.series[&series]) else { continue };
            let is_overwritten = name == SESSION_COOKIE
                && request.attempt.is_none()
                && (old.face.user.is_some() && old.login != self.series[&face.series].login);
            if is_overwritten
                && !request.is_thief
                && !self.is_threatened(old.login, None)
                && !self.may_have_expired(old)
                && self.first_replacement(old.login, None, None).is_none()
            {
                let what = format!("the cookie of {} was overwritten", old.face);
                self.complain(Promise::HonestUsersStayIn, what);
            }
        }
    }
}
