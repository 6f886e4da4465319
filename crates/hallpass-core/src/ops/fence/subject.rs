//! Whose logins a fence covers, and the clock by which it judges them.

use core::time::Duration;

use crate::formats::clock::{MAX_SKEW, Timestamp};
use crate::formats::digest::digest;
use crate::formats::fence::Fence;
use crate::formats::names::{Handle, Owner, Realm};
use crate::ops::operation::Context;
use crate::store::record::Record;

/// A commit can check only the fences of its own shard. A revocation that raises any other waits
/// this long, so a login that is faster than this need not read it.
pub(crate) const HEAD_START: Duration = Duration::from_millis(20);

/// The fence for the logins that are filed under `subject`.
pub(crate) fn fence_of(cx: &Context<'_>, subject: Owner) -> Handle {
    let disguise = cx.disguise.as_ref().map_or(&[][..], |secret| secret);
    Handle::new(subject.shard(), digest("hallpass/fence", &[subject.as_bytes(), disguise]))
}

/// The subject that stands for all of the realm's users.
pub(crate) fn everyone(cx: &Context<'_>) -> Owner {
    Owner::from_bytes(digest("hallpass/everyone", &[Realm::suffix(cx.realm().as_ref())]))
}

/// `None` if the record has expired, or is damaged.
pub(crate) fn standing(record: &Record, now: Timestamp) -> Option<Fence> {
    Fence::decode(&record.body, record.guard).filter(|_| now < record.expires())
}

/// `moment` by the store's clock, which read `store` between our `asked` and `answered`.
///
/// It moves only as far as the reading proves, so clocks that agree lose nothing to a slow reply.
pub(crate) fn by_stores_clock(
    moment: Timestamp,
    asked: Timestamp,
    store: Option<Timestamp>,
    answered: Timestamp,
) -> Timestamp {
    let gaps = store.map(|store| (store.since(answered), asked.since(store)));
    let (behind, ahead) = gaps.filter(|it| it.0.max(it.1) <= MAX_SKEW).unwrap_or_default();
    Timestamp::default() + (moment + behind).since(Timestamp::default() + ahead)
}
