//! What is known of each login, and whether anything may have ended it.

use std::collections::BTreeSet;
use std::time::Duration;

use hallpass::store::Timestamp;
use hallpass::{Handle, Lifetime};

use super::data::Item;
use super::devices::Binding;
use super::{Oracle, Promise};
use crate::browser::{Jar, SESSION_COOKIE};
use crate::plan::Stage;
use crate::site::{Face, Series};

/// Covers the servers' clocks, a request's own time, and a touch that was put off.
pub(super) const MARGIN: Duration = Duration::from_secs(15);
pub(super) const NEVER: Timestamp = Timestamp::from_micros(u64::MAX);

pub(super) type LoginId = usize;

/// An attempt to log in, an anonymous session or an old library's, through all its tokens.
#[derive(Default)]
pub(super) struct Login {
    pub(super) browser: usize,
    pub(super) realm: Option<String>,
    pub(super) user: Option<String>,
    pub(super) sid: Option<String>,
    /// Whether it is one of several logins that look alike, so that its `sid` is not known.
    pub(super) may_have_any_sid: bool,
    /// The `sid` of each pending login that may wait beside it.
    pub(super) beside: BTreeSet<Option<String>>,
    pub(super) may_impersonate: bool,
    /// The request that tried to make it, and when that arrived.
    pub(super) request: Option<usize>,
    pub(super) began: Timestamp,
    /// When a request was told that it exists.
    pub(super) made: Option<Timestamp>,
    /// When it surely ended, and the promise that says so.
    pub(super) ended: Option<(Timestamp, Promise)>,
    /// Those whose tokens its request presented.
    pub(super) parents: Vec<LoginId>,
    pub(super) series: Vec<Series>,
    /// The path and the token of each request that may have replaced one, and can be repeated.
    pub(super) clicks: Vec<(&'static str, Option<Series>)>,
    /// Whether a client without the proof, or with a replaced token, may have let go of its cookie.
    pub(super) may_be_given_up: bool,
    pub(super) may_be_plain: bool,
    pub(super) is_shared_with_thief: bool,
    pub(super) surely_active: Timestamp,
    pub(super) maybe_active: Timestamp,
    pub(super) items: Vec<Item>,
    pub(super) may_be_taken_from: bool,
    /// Whether it has come beside another visitor's session.
    pub(super) is_mingled: bool,
    pub(super) binding: Binding,
    pub(super) old: Option<Old>,
}

/// What has happened to an old library's cookie.
#[derive(Default)]
pub(super) struct Old {
    pub(super) shown_in: BTreeSet<Option<String>>,
    /// When one of our tokens for it first came back.
    pub(super) moved_on: Option<Timestamp>,
    /// Whether the old store may have its record through no fault of ours.
    pub(super) may_linger: bool,
    pub(super) has_lost_notes: bool,
}

/// One series of a login.
pub(super) struct Known {
    pub(super) login: LoginId,
    pub(super) face: Face,
    /// The earliest and the latest that its absolute lifetime can count from.
    pub(super) started: (Timestamp, Timestamp),
    pub(super) issued: Timestamp,
    pub(super) replaced: Option<Timestamp>,
    /// The request that failed and handed it out, until another is known to have stored it.
    pub(super) spare_of: Option<usize>,
}

/// Something that may end logins, for as long as it is under way.
pub(super) struct Threat {
    pub(super) scope: Scope,
    pub(super) request: Option<usize>,
    pub(super) began: Timestamp,
    pub(super) over: Timestamp,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scope {
    /// A login, and those that were made from its tokens.
    Login(LoginId),
    /// One token of a login, or all that it may have.
    Token(LoginId, Option<Series>),
    /// A user's logins, if there are more than the cap.
    Cap(Option<String>, String),
    User(Option<String>, String),
    Provider(Option<String>, String),
    Impersonations(Option<String>),
    /// An account that is disabled, in every realm.
    Account(&'static str),
    Realm(Option<String>),
    All,
}

impl Oracle {
    pub(super) fn add_login(&mut self, login: Login) -> LoginId {
        let may_be_plain =
            login.may_be_plain || self.stages.iter().any(|stage| *stage < Stage::AcceptPlain);
        self.logins.push(Login { may_be_plain, surely_active: login.began, ..login });
        self.logins.len() - 1
    }

    pub(super) fn add_series(
        &mut self,
        login: LoginId,
        face: &Face,
        started: (Timestamp, Timestamp),
    ) {
        let issued = self.time.now();
        self.series.insert(
            face.series,
            Known { login, face: face.clone(), started, issued, replaced: None, spare_of: None },
        );
        self.logins[login].series.push(face.series);
    }

    pub(crate) fn learn_old_cookie(&mut self, cookie: &str, user: Option<&str>, item: &str) {
        let (user, items) = (user.map(String::from), vec![Item::stored(item, self.time.now())]);
        let old = Some(Old::default());
        let login = self.add_login(Login { user, began: NEVER, items, old, ..Login::default() });
        self.old_cookies.insert(cookie.into(), login);
    }

    pub(crate) fn learn_of_restored(&mut self, cookie: &str) {
        self.log(format!("the old store gets {cookie} back"));
        self.logins[self.old_cookies[cookie]].old.iter_mut().for_each(|old| old.may_linger = true);
    }

    pub(crate) fn learn_of_lost_notes(&mut self, can_delete: bool) {
        self.fences.clear();
        for old in self.logins.iter_mut().filter_map(|login| login.old.as_mut()) {
            old.has_lost_notes |= !old.shown_in.is_empty();
            old.may_linger |= !can_delete;
        }
    }

    pub(crate) fn threaten(&mut self, scope: Scope, request: Option<usize>) -> usize {
        self.threats.push(Threat { scope, request, began: self.time.now(), over: NEVER });
        self.threats.len() - 1
    }

    pub(crate) fn threaten_now(&mut self, scope: Scope, line: &str) {
        self.log(line.into());
        let threat = self.threaten(scope, None);
        self.end_threat(threat);
    }

    pub(crate) fn end_threat(&mut self, threat: usize) {
        self.threats[threat].over = self.time.now();
    }

    /// Whether something other than `request` may have ended the login.
    pub(super) fn is_threatened(&self, id: LoginId, request: Option<usize>) -> bool {
        let login = &self.logins[id];
        let mut threats = self.threats.iter().filter(|threat| {
            threat.over >= login.began
                && (threat.request.is_none() || ![request, login.request].contains(&threat.request))
        });
        login.ended.is_some()
            || self.may_be_unreadable(login)
            || threats.any(|threat| match &threat.scope {
                Scope::Login(other) => self.descends(id, |it| it == *other),
                // These also end a login that takes over their record while they run.
                scope @ (Scope::Provider(..) | Scope::Impersonations(_)) => {
                    self.descends(id, |it| {
                        self.logins[it].may_be_within(scope)
                            && (it == id || login.made.is_none_or(|made| made >= threat.began))
                    })
                }
                Scope::Cap(realm, user) => {
                    (!self.plan.rejects || self.descends(id, |it| self.logins[it].may_be_given_up))
                        && login.belongs_to(realm, user)
                        && self.may_pass_cap(realm, user, threat.began, threat.over)
                }
                scope => login.is_within(scope),
            })
    }

    fn may_be_unreadable(&self, login: &Login) -> bool {
        login.may_be_plain && self.stages.iter().any(|at| *at >= Stage::OldKey)
    }

    fn descends(&self, id: LoginId, is_origin: impl Fn(LoginId) -> bool) -> bool {
        let (mut seen, mut next) = (BTreeSet::new(), vec![id]);
        while let Some(id) = next.pop() {
            if seen.insert(id) {
                next.extend(&self.logins[id].parents);
            }
        }
        seen.into_iter().any(is_origin)
    }

    /// Whether the user's logins that may be live at some time of this span are more than the cap.
    pub(super) fn may_pass_cap(
        &self,
        realm: &Option<String>,
        user: &str,
        from: Timestamp,
        to: Timestamp,
    ) -> bool {
        let own = self.logins.iter().filter(|login| login.belongs_to(realm, user));
        let live = own.filter(|it| it.began <= to && it.ended.is_none_or(|(at, _)| at >= from));
        live.count() > self.plan.cap.min(16)
    }

    /// When a request other than `request` first tried to replace `series`, or any of the login's.
    pub(super) fn first_replacement(
        &self,
        login: LoginId,
        series: Option<Series>,
        request: Option<usize>,
    ) -> Option<Timestamp> {
        let replaces = |threat: &&Threat| {
            matches!(threat.scope, Scope::Token(other, token)
                if other == login && token.zip(series).is_none_or(|(a, b)| a == b))
        };
        let others = self.threats.iter().filter(|threat| threat.request != request);
        others.filter(replaces).map(|threat| threat.began).next()
    }

    pub(super) fn lifetime(&self, face: &Face) -> Lifetime {
        if face.pending { self.settings.pending } else { self.plan.lifetime }
    }

    pub(super) fn may_have_expired(&self, known: &Known) -> bool {
        let (lifetime, soon) = (self.lifetime(&known.face), self.time.now() + MARGIN);
        soon >= known.started.0 + lifetime.absolute
            || soon >= self.logins[known.login].surely_active + lifetime.idle
    }

    pub(crate) fn may_have_ended(&self, face: &Face) -> bool {
        self.series.get(&face.series).is_none_or(|known| self.may_have_expired(known))
    }

    /// The session that `jar` has a token of, and its provider's.
    pub(crate) fn session_in(&self, jar: &Jar) -> Option<(Face, Option<String>)> {
        let known = self.known_in(jar)?;
        Some((known.face.clone(), self.logins[known.login].sid.clone()))
    }

    pub(crate) fn unshared_session_in(&self, jar: &Jar) -> Option<Handle> {
        let known = self.known_in(jar)?;
        let login = &self.logins[known.login];
        (!login.is_shared_with_thief && !self.may_be_unreadable(login))
            .then_some(known.face.series.handle)
    }

    fn known_in(&self, jar: &Jar) -> Option<&Known> {
        self.series.get(self.tokens.get(jar.cookies.get(SESSION_COOKIE)?)?)
    }
}

impl Login {
    /// Forgets all that a later login in the same record would have changed.
    pub(super) fn blur(&mut self) {
        (self.sid, self.may_have_any_sid) = (None, true);
        self.binding.blur();
    }

    pub(super) fn belongs_to(&self, realm: &Option<String>, user: &str) -> bool {
        self.may_be_in(realm) && self.user.as_deref() == Some(user)
    }

    pub(super) fn is_within(&self, scope: &Scope) -> bool {
        match scope {
            Scope::User(realm, user) => self.belongs_to(realm, user),
            Scope::Provider(realm, sid) => self.may_be_in(realm) && self.sid.as_ref() == Some(sid),
            Scope::Realm(realm) => self.may_be_in(realm),
            Scope::Account(user) => self.may_impersonate || self.user.as_deref() == Some(user),
            Scope::All => true,
            Scope::Login(_) | Scope::Token(..) | Scope::Cap(..) | Scope::Impersonations(_) => false,
        }
    }

    fn may_be_within(&self, scope: &Scope) -> bool {
        match scope {
            Scope::Provider(realm, _) if self.may_have_any_sid => self.may_be_in(realm),
            Scope::Impersonations(realm) => self.may_impersonate && self.may_be_in(realm),
            _ => self.is_within(scope),
        }
    }

    fn may_be_in(&self, realm: &Option<String>) -> bool {
        match &self.old {
            Some(old) if self.series.is_empty() || self.is_forgotten() => {
                old.shown_in.contains(realm)
            }
            _ => self.realm == *realm,
        }
    }

    /// Whether an old record has outlasted our notes of it, after which nothing is promised.
    pub(super) fn is_forgotten(&self) -> bool {
        self.old.as_ref().is_some_and(|old| old.may_linger && old.has_lost_notes)
    }
}
