//! How often each pair of features met, which is to act on the same browser in one run.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

macro_rules! features {
    ($($name:ident),+ $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Feature { $($name),+ }

        const FEATURES: &[Feature] = &[$(Feature::$name),+];
    };
}

features![
    Encryption,
    KeyChange,
    IndexKey,
    DeviceBinding,
    Adoption,
    Realm,
    PutOffTouch,
    Provider,
    SecondFactor,
    Impersonation,
    UserLoader,
    Renewal,
    Cap,
    Revocation,
    ClockSkew,
    StoreFault,
    LostResponse,
    Thief,
    Repeat,
    Spare,
    ServiceWorker,
    SeveralVisitors,
    Outdated,
    OtherAgent,
    LockedStore,
    StepUp,
    Refresh,
    Census,
    Rollback,
];

/// For each pair of features, the browsers that both have acted on.
#[derive(Debug, Default)]
pub struct Meetings(BTreeMap<(Feature, Feature), u64>);

impl Meetings {
    pub(crate) fn add(&mut self, features: &BTreeSet<Feature>) {
        for pair in pairs().filter(|(a, b)| features.contains(a) && features.contains(b)) {
            *self.0.entry(pair).or_default() += 1;
        }
    }

    /// The pairs that never met.
    pub fn missing(&self) -> Vec<String> {
        let never = pairs().filter(|pair| !self.0.contains_key(pair));
        never.map(|(a, b)| format!("{a:?} and {b:?}")).collect()
    }
}

fn pairs() -> impl Iterator<Item = (Feature, Feature)> {
    FEATURES.iter().flat_map(|a| FEATURES.iter().filter(move |b| *b < a).map(move |b| (*a, *b)))
}

impl fmt::Display for Meetings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:17}", "")?;
        (1..FEATURES.len()).try_for_each(|column| write!(f, "{column:6}"))?;
        for (row, a) in FEATURES.iter().enumerate() {
            write!(f, "\n{:2} {:14}", row + 1, format!("{a:?}"))?;
            for b in &FEATURES[..row] {
                write!(f, "{:6}", self.0.get(&(*a, *b)).unwrap_or(&0))?;
            }
        }
        Ok(())
    }
}
