//! What a revocation has done to logins that were under way, and to old cookies that were not adopted.

use std::collections::BTreeSet;
use std::time::Duration;

use hallpass::store::Timestamp;

use super::logins::{LoginId, Scope};
use super::requests::Request;
use super::{Oracle, Promise};

impl Oracle {
    /// Notes a revocation that began at `began`, and has succeeded.
    pub(super) fn learn_fence(&mut self, scope: &Scope, began: Timestamp) {
        if !has_fence(scope) {
            return;
        }
        // A clock that is off is put right only to within the time that calls take.
        let slack = if self.plan.skew.is_zero() { Duration::ZERO } else { Duration::from_secs(1) };
        let now = self.time.now();
        for login in self.logins.iter_mut().filter(|it| it.old.is_none() && it.user.is_some()) {
            if login.series.is_empty() && login.began + slack < began && login.is_within(scope) {
                login.ended.get_or_insert((now, Promise::LoginsAreFenced));
            }
        }
        self.fences.push((scope.clone(), now));
    }

    pub(super) fn is_surely_fenced(&self, request: &Request, old: LoginId) -> bool {
        let mut earlier = self.fences.iter().filter(|(_, at)| *at < request.arrived);
        earlier.any(|(scope, _)| self.covers_old(scope, request, old))
    }

    pub(super) fn may_be_fenced(&self, request: &Request, old: LoginId) -> bool {
        self.threats.iter().any(|threat| self.covers_old(&threat.scope, request, old))
    }

    /// One for each subject that a revocation has been about.
    pub(super) fn most_fences(&self) -> usize {
        let scopes = self.threats.iter().map(|threat| &threat.scope).filter(|it| has_fence(it));
        scopes.map(|scope| format!("{scope:?}")).collect::<BTreeSet<_>>().len()
    }

    fn covers_old(&self, scope: &Scope, request: &Request, old: LoginId) -> bool {
        match scope {
            Scope::User(realm, user) => {
                *realm == request.realm && self.logins[old].user.as_ref() == Some(user)
            }
            Scope::Realm(realm) => *realm == request.realm,
            _ => false,
        }
    }
}

fn has_fence(scope: &Scope) -> bool {
    matches!(scope, Scope::User(..) | Scope::Provider(..) | Scope::Realm(_))
}
