//! What one server remembers: which records are fresh, and which touches it has yet to write.

use alloc::vec;
use alloc::vec::Vec;
use core::time::Duration;

use crate::formats::clock::Timestamp;
use crate::formats::names::{Handle, Shard};
use crate::settings::choices::Settings;
use crate::store::load::{Load, Touch};
use crate::store::record::Record;

/// The resolution is at most this part of a session's idle time.
const PARTS_OF_IDLE: u32 = 100;
/// With less, a busy server's timers are too coarse to write touches in time.
const SHORTEST_IDLE: Duration = Duration::from_secs(1);
const SESSIONS_A_PAGE: usize = 64;

/// Tracks a bounded number of sessions in use. Losing it loses only their unwritten touches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ledger {
    resolution: Duration,
    /// A shard's sessions are all on one page.
    pages: Vec<Vec<Tracked>>,
    sessions_a_page: usize,
    count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tracked {
    handle: Handle,
    /// The record's `active`, as last seen.
    stored: Timestamp,
    /// Until then a read needs no write.
    fresh_until: Timestamp,
    /// From then on, the record could be taken for expired unless its touch is written first.
    urgent_from: Timestamp,
    unwritten: Option<Touch>,
    held_up: HeldUp,
}

/// What the store has kept waiting since it last took a touch of the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum HeldUp {
    Nothing,
    Touch,
    Update,
}

impl Ledger {
    /// A ledger for 262,144 sessions. It takes memory only for those that it holds.
    pub fn new(settings: &Settings) -> Self {
        Self::with_room(settings, Shard::COUNT.into(), SESSIONS_A_PAGE)
    }

    /// A ledger of another size.
    pub fn with_room(settings: &Settings, pages: usize, sessions_a_page: usize) -> Self {
        let pages = vec![Vec::new(); pages.max(1)];
        Self { resolution: settings.activity_resolution, pages, sessions_a_page, count: 0 }
    }

    /// How often to [`sweep`](Self::sweep), or `None` if no touch would ever be put off.
    pub fn period(settings: &Settings) -> Option<Duration> {
        let lifetimes = [settings.signed_in, settings.anonymous, settings.remembered];
        let each = lifetimes.map(|life| resolution(settings.activity_resolution, life.idle));
        let shortest = each.into_iter().filter(|resolution| !resolution.is_zero()).min()?;
        Some(shortest.clamp(SHORTEST_IDLE / PARTS_OF_IDLE, Duration::from_secs(1)))
    }

    /// Whether it tracks no session.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Forgets `shard`'s sessions that need no more tracking, and adds to `due` those to touch.
    ///
    /// A touch falls due one resolution after the record has gone stale. A session that is still
    /// in use has by then had a read that wrote, which makes that needless.
    pub fn sweep(&mut self, shard: Shard, now: Timestamp, due: &mut Vec<Handle>) {
        let Some(page) = self.page_mut(shard) else { return };
        let before = page.len();
        page.retain(|session| {
            let resolution = session.fresh_until.since(session.stored);
            if session.unwritten.is_some()
                && (session.is_held_up() || session.fresh_until + resolution <= now)
            {
                due.push(session.handle);
            }
            session.unwritten.is_some() || now < session.fresh_until
        });
        let forgotten = before - page.len();
        if page.is_empty() {
            page.shrink_to_fit();
        }
        self.count -= forgotten;
    }

    /// Every session with an unwritten touch, due or not.
    pub fn unwritten_touches(&self) -> impl Iterator<Item = Handle> {
        self.pages.iter().flatten().filter_map(|session| session.unwritten.map(|_| session.handle))
    }

    /// The load that writes `handle`'s touch, if any. Give its reply to [`touch_written`](Self::touch_written).
    pub fn touch_to_write(&self, handle: Handle) -> Option<Load> {
        self.tracked(handle).and_then(Tracked::write)
    }

    /// Takes the reply to a [`touch_to_write`](Self::touch_to_write), and says whether that wrote the touch.
    ///
    /// If not, the guard has changed since the request was admitted. The request counts all the
    /// same, so the next attempt carries the new guard.
    pub fn touch_written(&mut self, load: &Load, record: Option<&Record>) -> bool {
        let setting = self.resolution;
        let (Some(sent), Some(session)) = (load.touch, self.tracked_mut(load.handle)) else {
            return true;
        };
        let Some(record) = record.filter(|record| !record.sealed) else {
            (session.unwritten, session.fresh_until) = (None, Timestamp::default());
            return true;
        };
        let missed = record.guard != sent.guard && record.active < sent.now;
        session.see(setting, record);
        session.held_up = HeldUp::Nothing;
        session.unwritten = (session.unwritten.filter(|touch| missed || touch.now > sent.now))
            .map(|touch| Touch::new(record.guard, touch.now));
        !missed
    }

    /// Whether `handle`'s record, as it was last seen, can be read at `now` without its touch.
    pub(super) fn can_put_off(&self, handle: Handle, now: Timestamp) -> bool {
        self.tracked(handle).is_some_and(|session| session.can_put_off(now, now))
    }

    pub(super) fn held_up(&self, handle: Handle) -> HeldUp {
        self.tracked(handle).map_or(HeldUp::Nothing, |session| session.held_up)
    }

    pub(super) fn set_held_up(&mut self, handle: Handle, held_up: HeldUp) {
        self.tracked_mut(handle).into_iter().for_each(|session| session.held_up = held_up);
    }

    /// A touch that must be written before a command on `only`, or else on any record of `shard`.
    /// There is one only after the clock has jumped, or the store has taken no touch for half an
    /// idle time.
    pub(super) fn urgent(
        &self,
        shard: Shard,
        only: Option<Handle>,
        now: Timestamp,
    ) -> Option<Load> {
        let meant = match only {
            Some(handle) => core::slice::from_ref(self.tracked(handle)?),
            None => self.page(shard),
        };
        let urgent = meant.iter().filter(|session| session.urgent_from <= now);
        urgent.filter(|session| session.handle.shard() == shard).find_map(Tracked::write)
    }

    /// Remembers a record as the store has it, if there is room.
    pub(super) fn learn(&mut self, record: &Record) {
        self.learned(record);
    }

    /// Keeps `touch` for later, if it would move `stored`. Fails if that is too old to wait.
    pub(super) fn put_off(&mut self, stored: &mut Record, touch: Touch, now: Timestamp) -> bool {
        let (moves, session) = (would_move(touch, stored), self.learned(stored));
        let Some(session) = session.filter(|session| moves && session.can_put_off(touch.now, now))
        else {
            return !moves;
        };
        if session.unwritten.is_none_or(|earlier| earlier.now < touch.now) {
            session.unwritten = Some(touch);
        }
        true
    }

    /// Shows `record` with the activity that this server has yet to write.
    pub fn correct(&self, record: &mut Record) {
        if let Some(touch) = self.tracked(record.handle).and_then(|session| session.unwritten) {
            Touch::new(record.guard, touch.now).apply(record);
        }
    }

    fn learned(&mut self, record: &Record) -> Option<&mut Tracked> {
        let (setting, handle) = (self.resolution, record.handle);
        let pages = self.pages.len();
        let page = self.pages.get_mut(usize::from(handle.shard().number()) % pages)?;
        let place = page.iter().position(|session| session.handle == handle).unwrap_or(page.len());
        if place == page.len() {
            let useless = record.sealed || resolution(setting, record.idle).is_zero();
            if useless || page.len() >= self.sessions_a_page {
                return None;
            }
            let never = Timestamp::default();
            page.push(Tracked {
                handle,
                stored: never,
                fresh_until: never,
                urgent_from: never,
                unwritten: None,
                held_up: HeldUp::Nothing,
            });
            self.count += 1;
        }
        let session = page.get_mut(place)?;
        session.see(setting, record);
        Some(session)
    }

    fn page(&self, shard: Shard) -> &[Tracked] {
        self.pages.get(usize::from(shard.number()) % self.pages.len()).map_or(&[], Vec::as_slice)
    }

    fn page_mut(&mut self, shard: Shard) -> Option<&mut Vec<Tracked>> {
        let pages = self.pages.len();
        self.pages.get_mut(usize::from(shard.number()) % pages)
    }

    fn tracked(&self, handle: Handle) -> Option<&Tracked> {
        self.page(handle.shard()).iter().find(|session| session.handle == handle)
    }

    fn tracked_mut(&mut self, handle: Handle) -> Option<&mut Tracked> {
        self.page_mut(handle.shard())?.iter_mut().find(|session| session.handle == handle)
    }
}

impl Tracked {
    fn see(&mut self, setting: Duration, record: &Record) {
        self.stored = record.active;
        self.fresh_until = record.active + resolution(setting, record.idle);
        self.urgent_from = record.active + record.idle / 2;
        self.unwritten.take_if(|touch| touch.now <= record.active);
    }

    fn is_held_up(&self) -> bool {
        self.held_up != HeldUp::Nothing
    }

    fn can_put_off(&self, touched: Timestamp, now: Timestamp) -> bool {
        (touched < self.fresh_until || self.is_held_up()) && now < self.urgent_from
    }

    fn write(&self) -> Option<Load> {
        Some(Load { touch: Some(self.unwritten?), data: false, ..Load::new(self.handle) })
    }
}

fn would_move(touch: Touch, record: &mut Record) -> bool {
    let stored = record.active;
    touch.apply(record);
    core::mem::replace(&mut record.active, stored) != stored
}

fn resolution(setting: Duration, idle: Duration) -> Duration {
    if idle < SHORTEST_IDLE { Duration::ZERO } else { setting.min(idle / PARTS_OF_IDLE) }
}
