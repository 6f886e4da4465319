//! Telling which token a request was admitted by, and what a spare one may stand for.

use std::cmp::Reverse;

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hallpass::Handle;
use hallpass::store::Shard;

use super::Oracle;
use super::logins::{Known, Scope};
use super::requests::Request;
use super::store::digest;
use crate::browser::is_token;
use crate::link::LATEST_CALL;
use crate::meetings::Feature;
use crate::site::{Action, Face, Series, Told};

/// The series of the token in a session, visitor's or spare cookie's `value`.
pub(super) fn series_of(value: &str, realm: Option<&str>) -> Series {
    let token = URL_SAFE_NO_PAD.decode(value.split('.').next().unwrap()).unwrap();
    let realm = realm.map(|name| digest("realm", &[name.as_bytes()]));
    let id = digest("handle", &[&[1], &token[1..20], realm.as_ref().map_or(&[], |it| it)]);
    let shard = Shard::new(u16::from_be_bytes([token[2], token[3]])).unwrap();
    let bytes = (token[0] == 2).then(|| *token[20..].first_chunk().unwrap());
    Series { handle: Handle::new(shard, id), bytes }
}

impl Oracle {
    /// Gives the faces that a handler has seen their series.
    pub(super) fn name_series(&mut self, request: &Request, told: &mut Told) {
        if let Some(face) = &mut told.before {
            let is_like =
                |known: &Known| known.face == Face { series: known.face.series, ..face.clone() };
            let adopted = request.old.and_then(|id| self.logins[id].series.first());
            let held = request.series.iter().chain(adopted);
            let of_session = held.filter(|it| it.handle == face.series.handle);
            let mut known: Vec<&Known> = of_session.map(|it| &self.series[it]).collect();
            known.sort_by_key(|it| {
                let was_replaced = it.replaced.map(Reverse);
                (!is_like(it), was_replaced, it.spare_of.is_some())
            });
            let Some(likeliest) = known.first() else { return self.name_after(request, told) };
            // A token and its spare can look alike to a handler, and yet be of two logins.
            let may_be_another = known.iter().any(|it| is_like(it) && it.login != likeliest.login);
            let login = likeliest.login;
            face.series = likeliest.face.series;
            if may_be_another {
                self.logins[login].blur();
            }
        }
        self.name_after(request, told);
    }

    fn name_after(&self, request: &Request, told: &mut Told) {
        let own = told.after.as_ref().map(|face| face.series.handle);
        let issued = (told.cookies().filter(is_token))
            .map(|(_, value)| series_of(value, request.realm.as_deref()))
            .find(|series| Some(series.handle) == own);
        let kept = told.before.as_ref().map(|face| face.series);
        let is_changed =
            told.succeeded && (request.attempt.is_some() || request.call.action.replaces_token());
        told.after = told.after.take().and_then(|face| {
            let series = issued.or(kept).filter(|it| it.handle == face.series.handle);
            let face = Face { series: series.unwrap_or(face.series), ..face };
            // A repeat gets no token if the session has a later one.
            (issued.is_some() || !is_changed || told.before.as_ref() == Some(&face)).then_some(face)
        });
    }

    /// Learns what each spare that `told` hands out stands for, if its commit is applied.
    pub(super) fn learn_spares(&mut self, request: &Request, told: &Told) {
        for (_, value) in
            told.cookies().filter(|(name, value)| name.contains("spare") && !value.is_empty())
        {
            let series = series_of(value, request.realm.as_deref());
            self.tokens.insert(value.into(), series);
            self.features[request.browser].insert(Feature::Spare);
            if self.series.contains_key(&series) {
                continue;
            }
            let fresh = (request.arrived, self.time.now() + LATEST_CALL);
            let before = self.companion(request, series.handle).or(told.before.clone());
            let old = before.as_ref().map(|face| &self.series[&face.series]);
            let (login, started) = match (request.attempt, old) {
                (Some(attempt), _) => (attempt, fresh),
                (None, Some(old)) if request.call.action == Action::Confirm => (old.login, fresh),
                (None, old) => {
                    old.map(|old| (old.login, old.started)).expect("a replacement needs a session")
                }
            };
            let face = self.made_of(before.as_ref(), &request.call.action, series);
            self.add_series(login, &face, started);
            self.series.entry(series).and_modify(|known| known.spare_of = request.number());
        }
    }

    fn made_of(&self, before: Option<&Face>, action: &Action, series: Series) -> Face {
        let user = before.and_then(|face| face.user.clone());
        let plain = Face {
            series,
            user,
            acting_as: None,
            roles: Vec::new(),
            pending: false,
            has_factor: false,
        };
        let old = before.map_or(plain.clone(), |face| Face { series, ..face.clone() });
        match action {
            Action::LogIn { user, pending, .. } => {
                Face { user: Some(String::from(*user)), pending: *pending, ..plain }
            }
            Action::Confirm => plain,
            Action::PassFactor => Face { has_factor: true, ..old },
            Action::SetRole(role) => Face { roles: vec![String::from(*role)], ..old },
            Action::Impersonate(user) => Face { acting_as: Some(String::from(*user)), ..plain },
            // What the actor had is filled in when it is first admitted.
            Action::StopImpersonating => plain,
            _ => old,
        }
    }

    /// Whether the only requests that may have replaced `series` have failed, and the browser has
    /// the spare that each handed out.
    pub(super) fn has_every_spare(&self, request: &Request, series: Series) -> bool {
        let login = self.series[&series].login;
        let spares: Vec<&Known> = request
            .series
            .iter()
            .map(|it| &self.series[it])
            .filter(|it| it.spare_of.is_some())
            .collect();
        self.threats.iter().filter(|threat| threat.request != request.number()).all(|threat| {
            match threat.scope {
                Scope::Token(other, token) if other == login => {
                    let is_held = token.is_none_or(|it| request.series.contains(&it));
                    !is_held || spares.iter().any(|spare| spare.spare_of == threat.request)
                }
                _ => true,
            }
        })
    }
}
