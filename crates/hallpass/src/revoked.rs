//! The sessions that the app has just revoked.
//!
//! `Sessions` knows no request, so this is how a handler that has revoked its own user, as when it
//! deletes an account, is told apart from one whose session another request has logged out.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard};

use hallpass_core::{Event, EventKind, Handle, Reason, Timestamp};

use crate::run::lock;

/// Several users' sessions at the default cap. A flash message follows within moments.
const REMEMBERED: usize = 1024;

#[derive(Default)]
pub(crate) struct Revoked(Mutex<VecDeque<(Handle, Timestamp)>>);

impl Revoked {
    pub(crate) fn hear(&self, event: &Event, now: impl Fn() -> Timestamp) {
        use Reason::{Everyone, Impersonation, Provider, User};
        if let EventKind::Revoked {
            reason: Reason::Handle | User | Provider | Impersonation | Everyone,
            ..
        } = event.kind
        {
            let mut handles = self.handles();
            handles.truncate(REMEMBERED - 1);
            event.handle.into_iter().for_each(|handle| handles.push_front((handle, now())));
        } else if let EventKind::Login { .. } | EventKind::LoginPending { .. } = event.kind {
            self.handles().retain(|(handle, _)| Some(*handle) != event.handle);
        }
    }

    /// An earlier revocation says nothing: a second login from one cookie gets the same handle.
    pub(crate) fn has_since(&self, handle: Handle, since: Timestamp) -> bool {
        self.handles().iter().any(|(revoked, at)| *revoked == handle && *at >= since)
    }

    fn handles(&self) -> MutexGuard<'_, VecDeque<(Handle, Timestamp)>> {
        lock(&self.0)
    }
}
