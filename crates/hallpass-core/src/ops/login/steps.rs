//! The steps of a login.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use crate::event::EventKind;
use crate::exchange::state::{Exchange, Live, ended};
use crate::formats::names::{Handle, Owner, Shard};
use crate::formats::token::{Entropy, Token};
use crate::machine::{Entry, Found};
use crate::ops::hold::hold;
use crate::ops::login::cap::{Room, Sightings, too_many_sessions};
use crate::ops::login::intent::Login;
use crate::ops::login::takeover::{Heir, Retirement, Takeover};
use crate::ops::operation::{
    Context, Operation, Outcome, Step, commit, load, load_many, unexpected,
};
use crate::provider_logout::noting::Noting;
use crate::provider_logout::session::Provider;
use crate::store::command::{Command, Reply};
use crate::store::commit::{Commit, Committed, Delete};
use crate::store::record::Record;

/// Carries out a [`Login`].
///
/// Old records in the user's own shard are sealed in the commit that creates the new one; those
/// elsewhere follow. A seal holds only if the data is as it was copied, so no write is lost.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LogIn {
    pub(crate) login: Login,
    entropy: Entropy,
    noting: Option<Box<Noting>>,
    sightings: Sightings,
    /// The request's session, as it is to be once it leads to this pending login.
    spared: Option<Box<Entry>>,
    waiting: Waiting,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Waiting {
    #[default]
    Start,
    Note,
    Records,
    Creation {
        takeover: Takeover,
        new: Box<Entry>,
        room: Room,
        to_reread: Option<Handle>,
    },
    RecordsToCreateAgain {
        takeover: Takeover,
    },
    Listing {
        takeover: Takeover,
    },
    Hold {
        takeover: Takeover,
    },
    Withdrawal {
        notes: Vec<Handle>,
    },
    SealedData {
        takeover: Takeover,
        new: Box<Entry>,
    },
    Copy {
        takeover: Takeover,
        new: Box<Entry>,
    },
    RecordToCopyAgain {
        takeover: Takeover,
        new: Box<Entry>,
    },
    Retirement {
        takeover: Takeover,
        new: Box<Entry>,
        shard: Shard,
        to_reread: Option<Handle>,
    },
    RecordsToRetireAgain {
        takeover: Takeover,
        new: Box<Entry>,
    },
}

impl Operation for LogIn {
    type Output = ();

    fn step(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let Some(reply) = reply else { return self.check(cx) };
        match (mem::take(&mut self.waiting), reply) {
            (Waiting::Note, reply) => self.note(cx, Some(reply)),
            (Waiting::Records, Reply::LoadedMany(records)) => self.choose(cx, records),
            (Waiting::Creation { takeover, new, room, to_reread }, Reply::Committed(committed)) => {
                match committed {
                    Committed::Applied(removed) => {
                        cx.events.extend(room.events(&removed));
                        self.reread(cx, takeover.without(self.owner(cx).shard()), new, to_reread)
                    }
                    Committed::Full => self.make_room(cx, takeover),
                    Committed::Conflict if takeover.remaining().len() == 0 => {
                        self.create(cx, takeover, Room::default())
                    }
                    Committed::Conflict => {
                        let read = load_many(takeover.remaining(), true);
                        self.waiting = Waiting::RecordsToCreateAgain { takeover };
                        read
                    }
                }
            }
            (Waiting::RecordsToCreateAgain { takeover }, Reply::LoadedMany(records)) => {
                self.create(cx, takeover.again(cx, records), Room::default())
            }
            (Waiting::Listing { takeover }, Reply::Listed(records)) => {
                let Some(room) = Room::make(cx, &self.login, records, &takeover) else {
                    return self
                        .refuse(cx, self.noting.iter().flat_map(|it| it.withdrawal()).collect());
                };
                let Some(lineage) = self.sightings.runaway(&room) else {
                    return self.create(cx, takeover, room);
                };
                self.waiting = Waiting::Hold { takeover };
                hold(cx, lineage)
            }
            (Waiting::Hold { takeover }, Reply::Committed(_)) => self.make_room(cx, takeover),
            (Waiting::Withdrawal { notes }, Reply::Committed(_)) => self.refuse(cx, notes),
            (Waiting::SealedData { mut takeover, new }, Reply::Loaded(sealed)) => {
                if let Some(sealed) = sealed {
                    takeover.data = sealed.data;
                }
                self.copy(cx, takeover, new)
            }
            (Waiting::Copy { takeover, new }, Reply::Committed(Committed::Conflict)) => {
                let read = load(new.record.handle, true);
                self.waiting = Waiting::RecordToCopyAgain { takeover, new };
                read
            }
            (Waiting::Copy { takeover, new }, Reply::Committed(_)) => {
                self.retire(cx, takeover, new)
            }
            (Waiting::RecordToCopyAgain { takeover, new }, Reply::Loaded(record)) => {
                match cx.found(record) {
                    Found::Live(changed) => self.copy(cx, takeover, changed),
                    // The new session has been revoked already, as any may be.
                    _ => self.retire(cx, takeover, new),
                }
            }
            (
                Waiting::Retirement { takeover, new, shard, to_reread },
                Reply::Committed(Committed::Applied(_)),
            ) => self.reread(cx, takeover.without(shard), new, to_reread),
            (Waiting::Retirement { takeover, new, .. }, Reply::Committed(Committed::Conflict)) => {
                let read = load_many(takeover.remaining(), true);
                self.waiting = Waiting::RecordsToRetireAgain { takeover, new };
                read
            }
            (Waiting::RecordsToRetireAgain { takeover, new }, Reply::LoadedMany(records)) => {
                self.copy(cx, takeover.again(cx, records), new)
            }
            _ => unexpected(),
        }
    }
}

impl LogIn {
    /// Signs in with a token cut from `entropy`.
    pub fn new(login: Login, entropy: &Entropy) -> Self {
        let (noting, sightings, spared, waiting) = Default::default();
        Self { login, entropy: entropy.clone(), noting, sightings, spared, waiting }
    }

    /// 1. Check the login against the limits.
    fn check(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        cx.exchange.check_can_issue()?;
        self.login.check(&cx.policy.settings)?;
        if let Some(provider) = self.login.fields.provider.take() {
            let provider = Provider { until: self.start(cx).record.until, ..provider };
            let noting = Noting::new(cx, self.owner(cx), provider, self.token(cx).handle());
            (self.login.fields.provider, self.noting) = (Some(provider), Some(noting.into()));
        }
        self.note(cx, None)
    }

    /// 2. Note the user under their session at an identity provider, if the login has one.
    fn note(&mut self, cx: &mut Context<'_>, reply: Option<Reply>) -> Outcome<()> {
        let step = self.noting.as_mut().map(|noting| noting.step(cx, reply)).transpose()?;
        let Some(Step::Run(command)) = step else { return self.read(cx) };
        self.waiting = Waiting::Note;
        Ok(Step::Run(command))
    }

    /// 3. Read the presented tokens' records.
    fn read(&mut self, cx: &mut Context<'_>) -> Outcome<()> {
        if cx.exchange.tokens().next().is_none() {
            return self.choose(cx, Vec::new());
        }
        self.waiting = Waiting::Records;
        load_many(cx.exchange.tokens().map(|token| token.handle()), true)
    }

    /// 4. Choose the source, whose data is inherited.
    fn choose(&mut self, cx: &mut Context<'_>, records: Vec<Option<Record>>) -> Outcome<()> {
        let spares = cx.exchange.spared_by(&self.login).map(|live| live.entry.record.handle);
        let heir = Heir { owner: self.owner(cx), pending: self.login.fields.pending, spares };
        self.create(cx, Takeover::of(cx, heir, records), Room::default())
    }

    /// 5. Create the new record, and retire the presented tokens of its shard in the same commit.
    fn create(&mut self, cx: &mut Context<'_>, takeover: Takeover, room: Room) -> Outcome<()> {
        // These are in their user's shard, so this commit holds only while they are live.
        let needed = self.login.confirms.map(|pending| [Some(pending), cx.exchange.handle()]);
        let is_beside = cx.exchange.token_kept_by(&self.login).is_some();
        if needed.into_iter().flatten().flatten().any(|it| !takeover.finds_live(it))
            || (is_beside && takeover.spared().is_none())
        {
            return Err(ended(cx.policy));
        }
        let mut new = self.start(cx);
        new.body.parent = takeover.parent;
        new.record.data = takeover.data.clone();
        let handle = new.record.handle;
        let Retirement { commit: mut creation, to_reread } =
            takeover.retirement(cx, handle.shard(), handle);
        creation.create = Some(new.encode());
        creation.updates.extend(self.noting.as_ref().and_then(|noting| noting.closing(cx.now)));
        self.spared = takeover.spared().filter(|_| is_beside).cloned().map(Box::new);
        if let Some(spared) = &mut self.spared {
            spared.lead_to(&new, &self.entropy);
            creation.updates.push(spared.update());
        }
        room.add_to(cx.policy, &self.login, &mut creation);
        self.waiting = Waiting::Creation { takeover, new, room, to_reread };
        commit(creation)
    }

    /// 6. Make room, if the store finds the user at the cap.
    fn make_room(&mut self, cx: &Context<'_>, takeover: Takeover) -> Outcome<()> {
        self.waiting = Waiting::Listing { takeover };
        Ok(Step::Run(Command::List(self.owner(cx))))
    }

    /// Fails for the cap, once the login's `notes` have been deleted.
    fn refuse(&mut self, cx: &Context<'_>, mut notes: Vec<Handle>) -> Outcome<()> {
        let note = notes.pop().ok_or_else(too_many_sessions)?;
        self.waiting = Waiting::Withdrawal { notes };
        commit(Commit::of_deletion(Delete::new(note, true), cx.now))
    }

    /// 7. Reread the source, if it was sealed regardless of writes.
    fn reread(
        &mut self,
        cx: &mut Context<'_>,
        takeover: Takeover,
        new: Box<Entry>,
        sealed: Option<Handle>,
    ) -> Outcome<()> {
        let Some(sealed) = sealed else { return self.copy(cx, takeover, new) };
        self.waiting = Waiting::SealedData { takeover, new };
        load(sealed, true)
    }

    /// 8. Copy the source's data into the new record, if it has changed.
    fn copy(
        &mut self,
        cx: &mut Context<'_>,
        takeover: Takeover,
        mut new: Box<Entry>,
    ) -> Outcome<()> {
        if new.record.data == takeover.data {
            return self.retire(cx, takeover, new);
        }
        new.record.data = takeover.data.clone();
        let copy = Commit::of_update(new.update_with_data(), cx.now);
        self.waiting = Waiting::Copy { takeover, new };
        commit(copy)
    }

    /// 9. Retire the presented tokens of each other shard.
    fn retire(
        &mut self,
        cx: &mut Context<'_>,
        mut takeover: Takeover,
        new: Box<Entry>,
    ) -> Outcome<()> {
        while let Some(shard) = takeover.next_shard() {
            let Retirement { commit: retirement, to_reread } =
                takeover.retirement(cx, shard, new.record.handle);
            if retirement.handles().next().is_some() {
                self.waiting = Waiting::Retirement { takeover, new, shard, to_reread };
                return commit(retirement);
            }
            takeover = takeover.without(shard);
        }
        self.issue(cx, new, takeover.parent)
    }

    /// 10. Issue the token.
    fn issue(
        &mut self,
        cx: &mut Context<'_>,
        entry: Box<Entry>,
        replaced: Option<Handle>,
    ) -> Outcome<()> {
        cx.events.push(entry.event(match self.login.fields.pending {
            true => EventKind::LoginPending { replaced },
            false => EventKind::Login { replaced },
        }));
        let token = self.token(cx);
        match self.spared.take() {
            Some(spared) => cx.exchange.continue_as(*spared),
            None => cx.exchange.issue(cx.policy, Live { token, entry }),
        }
        Ok(Step::Done(()))
    }

    fn start(&self, cx: &Context<'_>) -> Box<Entry> {
        let (user, fields) = (Some(self.login.user.clone()), self.login.fields.clone());
        let (token, Exchange { arrival, arrived, .. }) = (self.token(cx), &*cx.exchange);
        let mut entry =
            Entry::start(cx.policy, &token, &arrival.client, user, fields, *arrived, cx.now);
        entry.body.fields.factors.date(cx.now);
        entry.allow_binding(cx.policy, self.login.transport);
        entry
    }

    fn owner(&self, cx: &Context<'_>) -> Owner {
        cx.owner(&self.login.user.id)
    }

    fn token(&self, cx: &Context<'_>) -> Token {
        let Self { login, entropy, .. } = self;
        match cx.exchange.token_kept_by(login) {
            Some(own) => own.derived(entropy.series()),
            None => Token::issue(login.transport, self.owner(cx).shard(), cx.realm(), entropy),
        }
    }
}
