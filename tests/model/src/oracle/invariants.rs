//! What must be true of every state, judged from what each token would get in it.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::time::Duration;

use hallpass_core::ops::{Activity, Context, Lookup, Operation as _, Step};
use hallpass_core::{Entropy, Exchange, Policy, Require, Timestamp};

use super::{Broken, Oracle, ensure, live_of};
use crate::request::{Client, Held, IMPERSONATED, arrive};
use crate::table::Table;

/// What a request with `held` would be admitted to, tried on a copy of its record.
fn probe(policy: &Policy, table: &Table, held: &Held, client: Client, now: Timestamp) -> Exchange {
    let mut copy =
        Table(table.0.get(&held.handle).map(|r| (held.handle, r.clone())).into_iter().collect());
    let (mut exchange, mut lookup) =
        (arrive(policy, Some(held), client, "/", now), Lookup::new(Activity::Passive));
    let mut reply = None;
    while let Ok(Step::Run(command)) =
        lookup.step(&mut Context::new(policy, &mut exchange, now, &|| Ok(1)), reply)
    {
        reply = Some(copy.run(&command));
    }
    exchange
}

impl Oracle {
    /// The invariants, on what each token would get at this moment.
    pub(crate) fn check(
        &self,
        policy: &Policy,
        table: &Table,
        now: Timestamp,
        kin: &[Client],
    ) -> Result<(), Broken> {
        for owner in
            table.0.values().filter_map(|(record, _)| record.owner).collect::<BTreeSet<_>>()
        {
            let live = live_of(policy, table, owner, now).len();
            ensure(
                live <= policy.settings().max_sessions as usize,
                "INV-7: a user is over the cap",
            )?;
        }
        let mut others_form: Option<String> = None;
        for session in self.sessions.values().filter(|it| table.get(&it.handle()).is_some()) {
            let live = session.is_live(policy, table, now);
            ensure(!live || !session.ended, "INV-1: an ended session is live")?;
            let due = session.deadline(session.active.1, session.started.1) <= now;
            ensure(!live || !due, "INV-2: a session outlived a deadline")?;
            let mut forms = None;
            for (position, (held, admitted)) in session.tokens.iter().enumerate() {
                let mut exchange = probe(policy, table, held, session.client, now);
                // Every honest client of the usual device gets what its browser gets.
                for &client in kin.iter().filter(|_| session.client == Client::Usual) {
                    let kin = probe(policy, table, held, client, now).handle();
                    ensure(
                        kin == exchange.handle(),
                        "INV-8: a device's other user agent was refused",
                    )?;
                }
                let Some(data) = exchange.data().map(Cow::into_owned) else {
                    let owed = live && (position == 0 || admitted.is_some());
                    ensure(!owed, "INV-8: a live session refused its owner's token")?;
                    continue;
                };
                ensure(live, "INV-1: a session that is not live admits a token")?;
                let user = exchange.user();
                let (user, roles) = user.as_ref().map(|user| (user.id(), user.roles())).unzip();
                let waits = exchange.pending_user().map(|user| user.id());
                ensure(
                    waits == session.user.as_deref().filter(|_| session.pending)
                        || (session.has_pending && waits == session.user.as_deref()),
                    "INV-9: the pending user is wrong",
                )?;
                ensure(
                    !session.pending || user.is_none(),
                    "INV-9: a pending login grants something",
                )?;
                if let Some((_, space)) = &session.aside {
                    let own_keys = self.keys.get(space).into_iter().flatten();
                    let recent = exchange.require(policy, &Require::recent(Duration::MAX), || now);
                    ensure(
                        exchange.actor().as_ref().map(|actor| actor.id())
                            == session.user.as_deref()
                            && own_keys.clone().all(|key| data.get(key).is_none())
                            && recent.is_err(),
                        "INV-10: an impersonation has something of its actor's",
                    )?;
                }
                let acts_as = if session.aside.is_some() {
                    Some(IMPERSONATED)
                } else {
                    session.user.as_deref()
                };
                let unchanged = user == acts_as.filter(|_| !session.pending)
                    && roles.unwrap_or_default() == session.roles;
                ensure(unchanged, "INV-4: a token's privilege changed")?;
                let keys = self.keys.get(&session.space).into_iter().flatten();
                ensure(keys.clone().all(|key| data.get(key).is_some()), "INV-5: a write was lost")?;
                let age = now.since(session.started.1);
                let recent = exchange.require(policy, &Require::recent(age), || now).is_ok();
                ensure(!recent, "HTTP-6: an old login passed for recent")?;
                let entropy = Entropy::new([position as u8; Entropy::LENGTH]);
                let form_token = exchange.form_token(&entropy).unwrap_or_default();
                let first = forms.get_or_insert(form_token);
                ensure(
                    exchange.verify_form_token(first).is_ok(),
                    "HTTP-12: a renewal changed the form token",
                )?;
                let borrowed =
                    others_form.as_ref().is_some_and(|t| exchange.verify_form_token(t).is_ok());
                ensure(!borrowed, "HTTP-12: another session's form token verifies")?;
            }
            others_form = forms.or(others_form);
        }
        Ok(())
    }
}
