//! Dropping expired rows in the background.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use hallpass::store::{StoreError, Timestamp};
use tokio::time::{sleep, timeout};

/// The most rows that one step of a sweep takes on, so that it holds no lock for long.
pub const SWEEP_BATCH: usize = 500;
const SWEEP_EVERY: Duration = Duration::from_secs(5);

/// A table that can be swept.
pub trait Sweep: Send + Sync + 'static {
    /// Takes up to [`SWEEP_BATCH`] rows that are due at `now`, deletes the expired ones and puts
    /// off the others. Says whether more may be due.
    fn sweep(&self, now: Timestamp) -> impl Future<Output = Result<bool, StoreError>> + Send;

    /// Whether the app has closed its pool.
    fn is_closed(&self) -> bool;
}

/// Sweeps `table` every 5 s for as long as it lives.
pub fn sweep_regularly(table: &Arc<impl Sweep>) {
    let table = Arc::downgrade(table);
    tokio::spawn(async move {
        loop {
            sleep(SWEEP_EVERY).await;
            let Some(table) = table.upgrade().filter(|table| !table.is_closed()) else { return };
            if let Err(error) = sweep(&*table).await {
                tracing::warn!(target: "hallpass", %error, "expired sessions could not be swept");
            }
        }
    });
}

/// Goes by the app's clock, which set the deadlines, not by the database's.
async fn sweep(table: &impl Sweep) -> Result<(), StoreError> {
    let now = Timestamp::default() + SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    while timeout(SWEEP_EVERY, table.sweep(now)).await?? {}
    Ok(())
}
