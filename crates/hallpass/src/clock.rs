//! The driver's two windows on the world: time and randomness.

use std::time::SystemTime;

use hallpass_core::{Entropy, Error, ErrorKind, Timestamp};
use rand::TryRng as _;
use rand::rngs::SysRng;
use time::OffsetDateTime;

/// A source of the time, for tests. `hallpass-testkit` has a manual one.
pub trait Clock: Send + Sync + 'static {
    /// The present moment.
    fn now(&self) -> OffsetDateTime;
}

pub(crate) fn system_time() -> Timestamp {
    Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Asks the system each time: a generator in the process would repeat after a fork or a restore.
pub(crate) fn entropy() -> Result<Entropy, Error> {
    let mut bytes = [0; Entropy::LENGTH];
    SysRng.try_fill_bytes(&mut bytes).map_err(|cause| {
        Error::new(ErrorKind::Entropy, "the system gave no random bytes").caused_by(cause)
    })?;
    Ok(Entropy::new(bytes))
}
