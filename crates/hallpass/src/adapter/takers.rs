//! Letting a passive handler win over middleware that has taken the session before it.
//!
//! No framework says whether an extractor is a handler's. A lookup that counts cannot be undone, and
//! one that is deferred costs a second store call. So this goes by earlier requests for the route.

use std::hash::{DefaultHasher, Hash as _, Hasher as _};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use hallpass_core::Request;
use hallpass_core::ops::Activity;

const SLOTS: usize = 4096;
/// The bit of a slot that marks a passive route. The others are the route's hash.
const PASSIVE: u64 = 1;

/// What is known of an app's routes. It is empty until some request takes its session twice.
#[derive(Default)]
pub(crate) struct Routes(OnceLock<Box<[AtomicU64]>>);

/// Who has taken one request's session so far.
pub(super) struct Takers {
    route: u64,
    is_safe: bool,
    has_active: AtomicBool,
    has_passive: AtomicBool,
    is_last_active: AtomicBool,
    is_finished: AtomicBool,
}

impl Takers {
    pub(super) fn new(request: &Request<'_>) -> Self {
        let mut hasher = DefaultHasher::new();
        (request.method, request.path).hash(&mut hasher);
        Self {
            route: hasher.finish() & !PASSIVE,
            is_safe: matches!(request.method, "GET" | "HEAD"),
            has_active: false.into(),
            has_passive: false.into(),
            is_last_active: false.into(),
            is_finished: false.into(),
        }
    }

    /// How to look the session up for one more extractor.
    pub(super) fn add(&self, routes: &Routes, is_passive: bool) -> Activity {
        let has_passive = self.has_passive.fetch_or(is_passive, Relaxed) || is_passive;
        if self.is_finished.load(Relaxed) {
            return if has_passive { Activity::Passive } else { Activity::Counts };
        }
        self.is_last_active.store(!is_passive, Relaxed);
        let follows_active = self.has_active.fetch_or(!is_passive, Relaxed);
        if follows_active {
            routes.0.get_or_init(|| (0..SLOTS).map(|_| AtomicU64::new(0)).collect());
        }
        let slot = self.slot(routes);
        if is_passive {
            if let Some(slot) = slot.filter(|_| follows_active) {
                slot.store(self.route | PASSIVE, Relaxed);
            }
            return Activity::Passive;
        }
        match slot.map(|slot| slot.load(Relaxed)) {
            Some(known) if known == self.route | PASSIVE => Activity::Deferred,
            // An upload must count at once, or its session could idle out meanwhile.
            Some(known) if known != self.route && self.is_safe && !follows_active => {
                Activity::Tentative
            }
            _ => Activity::Counts,
        }
    }

    /// Remembers a route whose handler was not passive. After any other status, it may not have run.
    pub(super) fn finish(&self, routes: &Routes, status: u16) {
        self.is_finished.store(true, Relaxed);
        if let Some(slot) = self.slot(routes)
            && self.is_last_active.load(Relaxed)
            && matches!(status, ..300 | 304)
        {
            let is_free = |known: u64| known & PASSIVE == 0 && known != self.route;
            slot.fetch_update(Relaxed, Relaxed, |known| is_free(known).then_some(self.route)).ok();
        }
    }

    fn slot<'a>(&self, routes: &'a Routes) -> Option<&'a AtomicU64> {
        routes.0.get()?.get((self.route >> 1) as usize % SLOTS)
    }
}
