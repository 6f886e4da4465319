//! What a step's route does, and the response that it comes to.

use hallpass_core::ops::{
    Activity, ChangeBrowsers, Claim, Claimed, Confirm, Count, KeepAlive, Lease, List, ListAll,
    ListBrowsers, LogIn, Logout, Recognise, Reload, Replace, Revoke, RevokeEveryone,
    RevokeImpersonations, RevokeProvider, RevokeUser, SetUserRoles, Stored, Tend, Watch, WriteData,
};
use hallpass_core::store::Shard;
use hallpass_core::{
    Data, Error, Refusal, SessionInfo, Timestamp, outranks_cache_control, safe_next,
};
use serde_json::{Value, json};

use crate::driver::Visit;
use crate::json::*;
use crate::settings::{login, require};

pub struct Response {
    pub status: u16,
    pub headers: Vec<(String, String)>,
    pub body: String,
}

impl From<Refusal> for Response {
    fn from(Refusal { status, headers, body, .. }: Refusal) -> Self {
        let headers = headers.into_iter().map(|(name, value)| (name.into(), value)).collect();
        Self { status, headers, body }
    }
}

impl Visit<'_, '_> {
    /// The result of the route's last action, and the response.
    pub fn serve(&mut self) -> (Value, Response) {
        if let Err(error) = self.exchange.check_origin() {
            return (Value::Null, Refusal::from(&error).into());
        }
        let (mut actions, mut lease) = (text(&self.step["does"]).split("; "), None);
        let outcome = actions.try_fold(Value::Null, |_, action| {
            let words: Vec<&str> = action.split(' ').collect();
            match self.without_a_session(&words)? {
                Some(result) => Ok(result),
                None => self.with_a_session(&words, &mut lease),
            }
        });
        if self.step["streams"] == true {
            self.exchange.streams();
        }
        self.finish();
        let own = entries(&self.step["app"]).map(|(name, it)| (name.into(), text(it).into()));
        let mut response = match &outcome {
            Ok(_) => Response { status: 200, headers: own.collect(), body: String::new() },
            Err(error) => Refusal::from(error).into(),
        };
        let outgoing = self.exchange.respond(&self.policy, response.status, || self.world.now);
        if let Some(error) = outgoing.refusal() {
            response = Refusal::from(error).into();
        }
        let so_far = response.headers.iter().map(|(name, value)| (&**name, value.as_bytes()));
        let edits = outgoing.edits(so_far);
        response
            .headers
            .retain(|(name, _)| !(edits.is_unstorable() && outranks_cache_control(name)));
        for edit in edits {
            response.headers.retain(|(name, _)| !(edit.replace && name == edit.name));
            response.headers.push((edit.name.into(), edit.value.into()));
        }
        if let Some(action) = self.step["later"].as_str() {
            let failure = self.with_a_session(&[action], &mut lease).err();
            self.seen.late = Some(failure.map_or(200, |error| error.status()));
        }
        (outcome.unwrap_or_default(), response)
    }

    fn without_a_session(&mut self, words: &[&str]) -> Result<Option<Value>, Error> {
        let (servers, names) = (vec![Shard::FIRST], |all: &[SessionInfo]| -> Value {
            all.iter().map(|it| it.handle.to_string()).collect()
        });
        Ok(Some(match *words {
            ["nothing" | "device"] => Value::Null,
            ["optional"] => json!(self.look_up(Activity::Counts).ok()),
            ["next", url] => json!(safe_next(url)),
            ["list-user", user] => names(&self.run_apart(List::of_user(user))?),
            ["revoke-user", user] => json!(self.run_apart(RevokeUser::all(user))?),
            ["revoke-handle", user, handle] => {
                json!(self.run_apart(Revoke::of_user(user, handle.parse()?))?)
            }
            ["revoke-everyone"] => json!(self.run_apart(RevokeEveryone::new(servers))?),
            ["revoke-provider", issuer, id] => {
                json!(self.run_apart(RevokeProvider::new(issuer, id))?)
            }
            ["revoke-impersonations", user] => {
                json!(self.run_apart(RevokeImpersonations::new(user, servers))?)
            }
            ["user-roles", user, ref roles @ ..] => {
                let roles = roles.iter().map(|role| (*role).into()).collect();
                json!(self.run_apart(SetUserRoles::new(user, roles))?)
            }
            ["count"] => json!(self.run_apart(Count::default())?),
            ["all", limit, ref cursor @ ..] => {
                let list = ListAll::new(cursor.first().copied(), limit.parse().unwrap())?;
                let page = self.run_apart(list)?;
                json!({ "sessions": names(&page.sessions), "next": page.next })
            }
            _ => return Ok(None),
        }))
    }

    fn with_a_session(
        &mut self,
        words: &[&str],
        lease: &mut Option<Lease>,
    ) -> Result<Value, Error> {
        self.look_up(match words {
            ["poll"] => Activity::Passive,
            ["guard"] => Activity::Deferred,
            _ => Activity::Counts,
        })?;
        let (entropy, chosen) = (self.entropy(), &self.step["login"]);
        match *words {
            ["open" | "guard"] => {}
            ["try", ref action @ ..] => drop(self.with_a_session(action, lease)),
            ["wait"] => self.let_others_pass("at wait"),
            ["read" | "poll"] => {
                let needs = require(&self.step["needs"]);
                self.exchange.require(&self.policy, &needs, || self.world.now)?;
            }
            ["get", key] if Data::is_reserved(key) => {}
            ["get", key] => return Ok(json!(self.value(key))),
            ["form"] => return Ok(json!(self.exchange.form_token(&entropy)?)),
            ["verify", token] => self.exchange.verify_form_token(token)?,
            ["logout"] => {
                self.spend_old_cookie()?;
                self.run(Logout::default())?;
            }
            ["login", user] => {
                let login = LogIn::new(login(user, chosen), &entropy);
                match login.spends_old_cookie(&self.policy, &self.exchange) {
                    true => self.spend_old_cookie()?,
                    false => self.resume_adoption()?,
                }
                self.run(login)?;
            }
            _ => {
                self.resume_adoption()?;
                return self.with_a_stored_session(words, lease);
            }
        }
        Ok(Value::Null)
    }

    fn with_a_stored_session(
        &mut self,
        words: &[&str],
        lease: &mut Option<Lease>,
    ) -> Result<Value, Error> {
        let (entropy, chosen) = (self.entropy_to_write(), &self.step["login"]);
        let set = |key: &str, json: Option<&str>| {
            WriteData::new([(key.into(), json.map(Vec::from))], entropy.clone())
        };
        match *words {
            ["write", key, json] => _ = self.run(set(key, Some(json)))?,
            ["remove", key] => _ = self.run(set(key, None))?,
            ["add", key] => {
                let sum = |old: &Value| json!(old.as_u64().unwrap_or(0) + 1);
                if self.value(key).is_some_and(|it| it.parse::<u64>().is_err()) {
                    return Err(Error::new(hallpass_core::ErrorKind::Value, "not a number"));
                }
                let old = self.swap(key, |old| set(key, Some(&sum(old).to_string())))?;
                return Ok(sum(&old));
            }
            ["flash", message] => {
                let more = |old: &Value| json!([items(old), &[json!(["info", message])]].concat());
                let add = |old: &Value| set(Data::FLASH, Some(&more(old).to_string()));
                self.swap(Data::FLASH, |old| add(old).even_after_logout())?;
            }
            ["flashes"] if !self.exchange.is_seen() => return Ok(json!([])),
            ["flashes"] => {
                let taken = self.swap(Data::FLASH, |_| set(Data::FLASH, None))?;
                return Ok(items(&taken).iter().map(|pair| pair[1].clone()).collect());
            }
            ["roles", role] => self.run(Replace::set_roles(vec![role.into()], entropy))?,
            ["rotate"] => self.run(Replace::rotate(entropy))?,
            ["confirm", ref factors @ ..] => {
                self.run(factors.iter().copied().fold(Confirm::new(entropy), Confirm::passing))?
            }
            ["factor", name] => self.run(Replace::record_factor(name, entropy))?,
            ["impersonate", user] => {
                self.run(Replace::impersonate(login(user, chosen), entropy))?
            }
            ["stop"] => self.run(Replace::stop_impersonating(entropy))?,
            ["list"] => return Ok(self.run(List::own())?.iter().map(listed).collect()),
            ["revoke", handle] => return Ok(json!(self.run(Revoke::own(handle.parse()?))?)),
            ["revoke-others"] => return Ok(json!(self.run(RevokeUser::others())?)),
            ["browser", user] => return Ok(json!(self.run(Recognise::new(user))?)),
            ["trust", micros] => {
                self.run(ChangeBrowsers::trust(span(&micros.parse().unwrap())))?;
            }
            ["browsers"] => return Ok(json!(self.run(ListBrowsers)?.len())),
            ["forget", handle] => {
                return Ok(json!(self.run(ChangeBrowsers::forget(handle.parse()?))?));
            }
            ["watch"] => return Ok(json!(self.run(Watch)?)),
            ["keep-alive"] => self.run(KeepAlive::default())?,
            ["reload"] => self.run(Reload)?,
            ["claim", key] => {
                let stale = self.value(key).map(Vec::from);
                let claim = Claim::new(&self.policy, &self.exchange, key, stale, entropy)?;
                return Ok(match self.run(claim)? {
                    Claimed::Won(won) => {
                        *lease = Some(won);
                        json!("won")
                    }
                    Claimed::Taken => json!("taken"),
                    Claimed::Changed(it) => {
                        json!({ "changed": it.map(String::from_utf8).map(Result::unwrap) })
                    }
                });
            }
            [verb @ ("extend" | "release" | "store"), ref value @ ..] => {
                let held = lease.take().expect("a claim has won");
                *lease = Some(self.run(match verb {
                    "extend" => Tend::extend(held, &entropy),
                    "release" => Tend::release(held, &entropy),
                    _ => Tend::store(held, value[0].as_bytes(), &entropy),
                })?);
            }
            _ => panic!("{words:?} is no action"),
        }
        Ok(Value::Null)
    }

    fn value(&self, key: &str) -> Option<String> {
        self.exchange.data()?.get(key).map(|json| str::from_utf8(json).unwrap().into())
    }

    /// Makes `change` on the condition that `key` is as it was, and gives that old value.
    fn swap(&mut self, key: &str, change: impl Fn(&Value) -> WriteData) -> Result<Value, Error> {
        for _ in 0..4 {
            let known = self.value(key).map(Vec::from);
            let old = known.as_ref().map_or(Value::Null, |it| serde_json::from_slice(it).unwrap());
            if self.run(change(&old).expecting((key.into(), known)))? == Stored::Yes {
                return Ok(old);
            }
        }
        panic!("{key} keeps changing");
    }
}

fn listed(session: &SessionInfo) -> Value {
    json!({
        "handle": session.handle.to_string(),
        "started": Timestamp::from(session.created).as_micros(),
        "active": Timestamp::from(session.last_active).as_micros(),
        "device": session.device.as_ref().map(|device| (device.browser(), device.system())),
        "address": session.address,
        "current": session.current,
    })
}
