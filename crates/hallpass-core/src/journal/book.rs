//! One server's memos, within a bound.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use core::time::Duration;

use crate::event::{Event, EventKind};
use crate::formats::clock::Timestamp;
use crate::formats::digest::Digest;
use crate::formats::names::Handle;
use crate::journal::replay::Replay;
use crate::store::memo::{Fact, Memo, Source, Tenure};

const USERS: usize = 100_000;
const VISITORS: usize = 10_000;
/// A store that goes back further than this is a restored backup, which a journal is not for.
const AT_RISK: Duration = Duration::from_secs(24 * 60 * 60);
const BETWEEN_EVENTS: Duration = Duration::from_secs(60);

/// What one server has ended. Memos are numbered in the order in which they came.
#[derive(Clone, Debug)]
pub struct Journal {
    count: u64,
    lines: BTreeMap<(Handle, u64), Line>,
    users: Queue,
    adoptions: Queue,
    visitors: Queue,
    /// The latest revocation of everyone in each realm, with its number.
    realms: BTreeMap<Option<Digest>, (u64, Line)>,
    quiet_until: Timestamp,
}

#[derive(Clone, Debug)]
struct Line {
    fact: Fact,
    at: Timestamp,
    until: Timestamp,
}

/// The keys of lines, oldest first.
#[derive(Clone, Debug)]
struct Queue {
    keys: VecDeque<(Handle, u64)>,
    room: usize,
}

impl Default for Journal {
    fn default() -> Self {
        Self::with_room(USERS, VISITORS)
    }
}

impl Journal {
    /// A journal of another size.
    pub fn with_room(users: usize, visitors: usize) -> Self {
        let [users, adoptions, visitors] =
            [users, users, visitors].map(|room| Queue { keys: VecDeque::new(), room });
        let (lines, realms, quiet_until) = Default::default();
        Self { count: 0, lines, users, adoptions, visitors, realms, quiet_until }
    }

    /// How many memos it has been given.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether it holds none.
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.realms.is_empty()
    }

    /// Takes the memo of a commit that was applied. Gives an event if a recent one had to go for it.
    pub fn add(&mut self, memo: Memo, now: Timestamp) -> Option<Event> {
        self.count += 1;
        let mut line = Line { fact: memo.fact, at: now, until: memo.until.min(now + memo.idle) };
        let handle = match &line.fact {
            Fact::Ended(it) | Fact::Replaced(it) | Fact::Superseded(it) => it.handle,
            Fact::Noted(note) => note.handle,
            Fact::Everyone { realm, .. } => {
                let realm = realm.map(|realm| realm.0);
                let earlier = self.realms.get(&realm).map(|(_, earlier)| earlier.until);
                line.until = line.until.max(earlier.unwrap_or_default());
                self.realms.insert(realm, (self.count, line));
                return None;
            }
        };
        self.lines.insert((handle, self.count), line);
        let queue = match memo.source {
            Source::User => &mut self.users,
            Source::Adoption => &mut self.adoptions,
            Source::Visitor => &mut self.visitors,
        };
        queue.keys.push_back((handle, self.count));
        if queue.keys.len() <= queue.room {
            return None;
        }
        let lost = self.lines.remove(&queue.keys.pop_front()?)?;
        let matters = memo.source != Source::Visitor && now < lost.until.min(lost.at + AT_RISK);
        (matters && self.quiet_until <= now).then(|| {
            self.quiet_until = now + BETWEEN_EVENTS;
            Event::new(EventKind::JournalFull, None)
        })
    }

    /// Whether one of its first `count` memos has ended what a live record shows.
    ///
    /// A later memo says nothing of a reply, which may have been read before that commit.
    pub fn covers(&self, found: &Tenure, count: u64, now: Timestamp) -> bool {
        let own = self.lines.range((found.handle, 0)..=(found.handle, count)).map(|it| it.1);
        let realm = self.realms.get(&found.realm.map(|realm| realm.0));
        let realm = realm.filter(|(number, line)| *number <= count && line.at <= now);
        own.chain(realm.map(|it| &it.1)).any(|line| line.fact.covers(line.at, found))
    }

    /// Drops the memos of what would have expired by `now`.
    pub fn sweep(&mut self, now: Timestamp) {
        // After a clock that was ahead has been put right, such a line would cover later logins.
        self.realms.retain(|_, (_, line)| (line.at..line.until).contains(&now));
        self.lines.retain(|_, line| now < line.until);
        for queue in [&mut self.users, &mut self.adoptions, &mut self.visitors] {
            queue.keys.retain(|key| self.lines.contains_key(key));
        }
    }

    /// What to run once the store may have gone back, the most urgent first.
    pub fn replays(&self) -> Vec<Replay> {
        let queues = [&self.users, &self.adoptions, &self.visitors];
        let keys = queues.into_iter().flat_map(|it| it.keys.iter().rev());
        let own = keys.map(|key| match self.lines.get(key).map(|line| &line.fact) {
            Some(Fact::Noted(note)) => Replay::of_note(note.clone()),
            _ => Replay::of_record(key.0),
        });
        (!self.realms.is_empty()).then(Replay::of_all).into_iter().chain(own).collect()
    }
}
