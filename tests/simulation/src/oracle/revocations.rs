//! What a logout or a revocation that succeeded has surely ended.

use hallpass::store::Timestamp;
use hallpass::{Error, Handle};

use super::logins::{Login, LoginId, MARGIN, Scope};
use super::requests::Request;
use super::{Oracle, Promise};
use crate::link::LATEST_CALL;
use crate::meetings::Feature;
use crate::site::Series;

/// What an administrator asks for.
#[derive(Clone, Debug)]
pub(crate) enum Revocation {
    Session {
        user: String,
        series: Series,
    },
    User(&'static str),
    Provider(String),
    /// Of the one user whom others act as.
    Impersonations,
    Everyone,
}

impl Oracle {
    pub(crate) fn revoking(&mut self, realm: Option<String>, what: &Revocation) -> usize {
        self.log(format!("revoking {what:?} in {realm:?}"));
        let scope = match what {
            Revocation::Session { series, .. } => Scope::Login(self.series[series].login),
            Revocation::User(user) => Scope::User(realm, String::from(*user)),
            Revocation::Provider(sid) => Scope::Provider(realm, sid.clone()),
            Revocation::Impersonations => Scope::Impersonations(realm),
            Revocation::Everyone => Scope::Realm(realm),
        };
        self.threaten(scope, None)
    }

    /// Judges a revocation's outcome, and gives the handles that the store must no longer hold.
    pub(crate) fn revoked(
        &mut self,
        threat: usize,
        realm: Option<String>,
        what: &Revocation,
        outcome: Result<usize, Error>,
        failed: bool,
    ) -> Vec<Handle> {
        self.log(format!(
            "revoked {what:?}: {:?}",
            outcome.as_ref().map_err(|it| format!("{it:#}"))
        ));
        let (now, threat) = (self.time.now(), &mut self.threats[threat]);
        threat.over = if outcome.is_ok() { now } else { now + LATEST_CALL };
        let (scope, began) = (threat.scope.clone(), threat.began);
        let covered = match (outcome, what, &scope) {
            (Err(_), ..) if failed => Vec::new(),
            (Err(error), ..) => {
                self.complain(Promise::NoFailureWithoutAFault, format!("{what:?}: {error}"));
                Vec::new()
            }
            (_, Revocation::Session { .. }, Scope::Login(id)) => {
                Vec::from_iter((self.logins[*id].realm == realm).then_some(*id))
            }
            (_, Revocation::Impersonations, _) => self.acting_since(&realm, began),
            _ => {
                self.learn_fence(&scope, began);
                self.made_within(&scope, began)
            }
        };
        for id in &covered {
            self.features[self.logins[*id].browser].insert(Feature::Revocation);
        }
        self.end(covered, Promise::RevocationsAreWhole)
    }

    /// Whether `series` has been ended or replaced just now, for sure.
    pub(crate) fn is_over(&self, series: Series) -> bool {
        let known = &self.series[&series];
        known.replaced.is_some() || self.logins[known.login].ended.is_some()
    }

    /// The store has the record of `series` again, and so has lost any later token of its session.
    pub(crate) fn learn_of_rollback(&mut self, series: Series) {
        let sharing = self.series.iter().filter(|(other, _)| other.handle == series.handle);
        for login in Vec::from_iter(sharing.map(|(_, known)| known.login)) {
            self.threaten_now(Scope::Login(login), "the store goes back");
        }
    }

    pub(super) fn revoked_others(&mut self, request: &Request, own: LoginId) -> Vec<Handle> {
        let user = self.logins[own].user.clone().unwrap_or_default();
        let scope = Scope::User(request.realm.clone(), user);
        self.learn_fence(&scope, request.arrived);
        let mut covered = self.made_within(&scope, request.arrived);
        covered.retain(|id| *id != own);
        self.end(covered, Promise::RevocationsAreWhole)
    }

    pub(super) fn logged_out(
        &mut self,
        request: &Request,
        admitted: Option<LoginId>,
    ) -> Vec<Handle> {
        let verifies = |(id, series): &(LoginId, Option<Series>)| {
            let login = &self.logins[*id];
            let is_in_grace =
                |at: Timestamp| self.time.now() + MARGIN < at + self.settings.renewal_grace;
            let old = login.old.as_ref().filter(|_| series.is_none());
            (!login.is_shared_with_thief || (old.is_some() && login.series.is_empty()))
                && !self.may_lack_proof(request, *id)
                && series.is_none_or(|it| self.series[&it].spare_of.is_none())
                && self.leads_on(*id, *series, request.arrived)
                && old.is_none_or(|old| {
                    old.shown_in.len() == 1 && old.moved_on.is_none_or(is_in_grace)
                })
        };
        let presented = self.presented(request).into_iter().filter(verifies).map(|(id, _)| id);
        // An anonymous token that has been replaced leads nowhere.
        let leads = |id: &LoginId| {
            self.logins[*id].user.is_some() || self.first_replacement(*id, None, None).is_none()
        };
        self.end(presented.chain(admitted).filter(leads).collect(), Promise::EndedStaysEnded)
    }

    /// Whether `series` was still its login's at `began`, or had been a moment before.
    fn leads_on(&self, login: LoginId, series: Option<Series>, began: Timestamp) -> bool {
        let replaced = self.first_replacement(login, series, None);
        replaced.is_none_or(|at| began < at + self.plan.settling / 4)
    }

    fn made_within(&self, scope: &Scope, before: Timestamp) -> Vec<LoginId> {
        let is_covered = |id: &LoginId| {
            let login = &self.logins[*id];
            login.made.is_some_and(|made| made < before) && login.is_within(scope)
        };
        (0..self.logins.len()).filter(is_covered).collect()
    }

    /// The logins that were an impersonation at `began`, and that nothing has tried to change since.
    fn acting_since(&self, realm: &Option<String>, began: Timestamp) -> Vec<LoginId> {
        let acting = self.series.values().filter(|known| {
            known.face.acting_as.is_some()
                && known.spare_of.is_none()
                && known.issued < began
                && self.logins[known.login].realm == *realm
                && self.first_replacement(known.login, Some(known.face.series), None).is_none()
        });
        acting.map(|known| known.login).collect()
    }

    fn end(&mut self, logins: Vec<LoginId>, promise: Promise) -> Vec<Handle> {
        let (now, mut handles) = (self.time.now(), Vec::new());
        for id in logins {
            let login = &mut self.logins[id];
            if login.ended.is_none() && !login.is_forgotten() {
                login.ended = Some((now, promise));
                // A later login may have the same record.
                let handle = login.series.last().map(|series| series.handle);
                let is_shared = |it: &Login| {
                    it.ended.is_none()
                        && (it.parents.contains(&id)
                            || it.series.iter().any(|it| Some(it.handle) == handle))
                };
                let parents = &self.logins[id].parents;
                let is_sibling = |it: &Login| {
                    it.ended.is_none() && (it.parents.iter().any(|it| parents.contains(it)))
                };
                handles.extend(
                    handle
                        .filter(|_| !self.logins.iter().any(|it| is_shared(it) || is_sibling(it))),
                );
            }
        }
        handles
    }
}
