//! Time as a value.

use core::ops::Add;
use core::time::Duration;

use time::OffsetDateTime;

/// Far more than clocks that are kept in step drift, and little of a session's idle time.
pub(crate) const MAX_SKEW: Duration = Duration::from_secs(60);

/// A moment, in whole microseconds since the Unix epoch.
///
/// Microseconds keep two logins in quick succession in order, which decides who the cap evicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(u64);

impl Timestamp {
    /// The largest integer that a double, and so a store's script, holds exactly: the year 2255.
    const MAX_MICROS: u64 = (1 << 53) - 1;

    /// The moment `micros` after the epoch, or the year 2255 if that is earlier.
    pub const fn from_micros(micros: u64) -> Self {
        Self(if micros < Self::MAX_MICROS { micros } else { Self::MAX_MICROS })
    }

    /// Microseconds since the epoch, always below 2⁵³.
    pub const fn as_micros(self) -> u64 {
        self.0
    }

    /// The time from `earlier` to this moment, or zero if it is not earlier.
    pub const fn since(self, earlier: Self) -> Duration {
        Duration::from_micros(self.0.saturating_sub(earlier.0))
    }
}

pub(crate) fn micros(duration: Duration) -> u64 {
    u64::try_from(duration.as_micros()).unwrap_or(u64::MAX)
}

impl Add<Duration> for Timestamp {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self::from_micros(self.0.saturating_add(micros(duration)))
    }
}

impl From<OffsetDateTime> for Timestamp {
    fn from(moment: OffsetDateTime) -> Self {
        let since_epoch = Duration::try_from(moment - OffsetDateTime::UNIX_EPOCH);
        Self::default() + since_epoch.unwrap_or_default()
    }
}

impl From<Timestamp> for OffsetDateTime {
    fn from(moment: Timestamp) -> Self {
        Self::UNIX_EPOCH + Duration::from_micros(moment.0)
    }
}
