//! Where a store's connections come from, and how many it may use.
//!
//! A store's own connections are not kept in sqlx's pool. That pings each connection as it comes
//! back, which doubles a read's round trips, and with no timeout, so that a server which has gone
//! silent keeps the place for good.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use futures_util::future::{BoxFuture, FutureExt as _};
use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use sqlx::pool::PoolConnection;
use sqlx::{Connection as _, Database, Pool};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use crate::Lease;

/// How long a connection that should be idle gets to answer.
pub(crate) const ANSWER_WITHIN: Duration = Duration::from_millis(500);
/// A connection that has just been used is not tested, which would double a read's round trips.
const TEST_AFTER: Duration = Duration::from_millis(500);
const FIRST_OPEN_WITHIN: Duration = Duration::from_secs(10);
/// Short, so that attempts at an address that has gone away do not delay the recovery.
const OPEN_WITHIN: Duration = Duration::from_secs(3);
const MAX_IDLE: Duration = Duration::from_secs(10 * 60);
const MAX_AGE: Duration = Duration::from_secs(30 * 60);

/// The driver's connection for a [`Dialect`].
pub type Connection<D> = <<D as Dialect>::Database as Database>::Connection;
type Open<D> = Box<dyn Fn() -> BoxFuture<'static, Result<Connection<D>, StoreError>> + Send + Sync>;

/// What looking after connections needs to know of a database.
pub trait Dialect: Sized + 'static {
    /// sqlx's driver.
    type Database: Database;

    /// Waits for whatever a failed or abandoned call left running, and rolls its transaction back.
    /// Says whether the connection is worth keeping, which one to a read-only server is not.
    fn reset(
        connection: &mut Connection<Self>,
        in_transaction: bool,
    ) -> impl Future<Output = sqlx::Result<bool>> + Send;

    /// Whether the server is holding commits back for a replica that does not answer.
    fn holds_commits(
        connection: &mut Connection<Self>,
    ) -> impl Future<Output = sqlx::Result<bool>> + Send;
}

/// What a connection is borrowed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Anything that never waits for a replica.
    Read,
    /// Changes never get every connection, so that reads go on while commits are held back.
    Change,
}

/// A bounded set of connections, the store's own or borrowed from the app's pool.
pub struct Connections<D: Dialect> {
    source: Source<D>,
    size: usize,
    places: Arc<Semaphore>,
    changes: Arc<Semaphore>,
}

enum Source<D: Dialect> {
    /// The last of `idle` was used last.
    Own {
        open: Open<D>,
        idle: Mutex<Vec<Idle<D>>>,
    },
    App(Pool<D::Database>),
}

struct Idle<D: Dialect> {
    connection: Connection<D>,
    opened: Instant,
    since: Instant,
}

pub(crate) enum Held<D: Dialect> {
    Own { connection: Connection<D>, opened: Instant },
    App(Borrowed<D::Database>),
}

/// A connection of the app's pool. Unless it is taken out first, it is closed and not returned.
pub(crate) struct Borrowed<DB: Database>(Option<PoolConnection<DB>>);

/// The right to have one connection to the server.
pub(crate) struct Place {
    _any: OwnedSemaphorePermit,
    pub(crate) change: Option<OwnedSemaphorePermit>,
}

impl<D: Dialect> Connections<D> {
    /// Up to `size` connections, each made by `open`. The first is made now.
    pub async fn own<F>(
        size: u32,
        open: impl Fn() -> F + Send + Sync + 'static,
    ) -> Result<Arc<Self>, StoreError>
    where
        F: Future<Output = Result<Connection<D>, StoreError>> + Send + 'static,
    {
        let connection = opened_within(FIRST_OPEN_WITHIN, open()).await?;
        let (open, idle) = (Box::new(move || open().boxed()), Mutex::default());
        let connections = Self::new(Source::Own { open, idle }, size);
        connections.keep(Held::Own { connection, opened: Instant::now() });
        Ok(connections)
    }

    /// Connections borrowed from the app's pool, one call at a time.
    pub fn of(pool: Pool<D::Database>) -> Arc<Self> {
        let size = pool.options().get_max_connections();
        Self::new(Source::App(pool), size)
    }

    fn new(source: Source<D>, size: u32) -> Arc<Self> {
        let size = (size as usize).clamp(1, Semaphore::MAX_PERMITS);
        let changes = Arc::new(Semaphore::new((size - size.div_ceil(5)).max(1)));
        Arc::new(Self { source, size, places: Arc::new(Semaphore::new(size)), changes })
    }

    /// Waits for a connection.
    pub async fn lend(self: &Arc<Self>, purpose: Purpose) -> Result<Lease<D>, StoreError> {
        let change = match purpose {
            Purpose::Read => None,
            Purpose::Change => Some(self.changes.clone().acquire_owned().await?),
        };
        let place = Place { _any: self.places.clone().acquire_owned().await?, change };
        let (open, idle) = match &self.source {
            Source::App(pool) => {
                let held = Held::App(Borrowed(Some(pool.acquire().await?)));
                return Ok(Lease::new(self.clone(), held, place));
            }
            Source::Own { open, idle } => (open, idle),
        };
        let latest = lock(idle).pop();
        if let Some(Idle { mut connection, opened, since }) = latest {
            if since.elapsed() < TEST_AFTER
                || matches!(timeout(ANSWER_WITHIN, connection.ping()).await, Ok(Ok(())))
            {
                return Ok(Lease::new(self.clone(), Held::Own { connection, opened }, place));
            }
            self.distrust_idle();
        }
        // In a task, so that a connection which takes longer than one request can wait is not lost.
        let (this, opening) = (self.clone(), opened_within(OPEN_WITHIN, open()));
        let lease = tokio::spawn(async move {
            let held = Held::Own { connection: opening.await?, opened: Instant::now() };
            Ok(Lease::new(this, held, place))
        });
        lease.await?
    }

    /// Whether the app has closed its pool.
    pub fn is_closed(&self) -> bool {
        matches!(&self.source, Source::App(pool) if pool.is_closed())
    }

    /// Takes back a connection that is in good order.
    pub(crate) fn keep(&self, held: Held<D>) {
        match (&self.source, held) {
            (Source::Own { idle, .. }, Held::Own { connection, opened }) => {
                let (mut idle, now) = (lock(idle), Instant::now());
                idle.push(Idle { connection, opened, since: now });
                idle.extract_if(.., |old| now - old.opened > MAX_AGE || now - old.since > MAX_IDLE)
                    .for_each(Idle::close);
            }
            (_, Held::App(mut borrowed)) => drop(borrowed.0.take()),
            (Source::App(_), Held::Own { .. }) => {}
        }
    }

    /// When one connection has gone silent or read-only, the others were most likely made to the
    /// same server, and finding that out one by one would cost a request each.
    pub(crate) fn distrust_idle(&self) {
        if let Source::Own { idle, .. } = &self.source {
            lock(idle).drain(..).for_each(Idle::close);
        }
    }

    /// Asks [`Dialect::holds_commits`], on a connection that changes cannot have taken.
    pub(crate) async fn holds_commits(self: &Arc<Self>) -> Result<bool, StoreError> {
        if self.size > 1 {
            let mut lease = self.lend(Purpose::Read).await?;
            let holds = lease.shielded(|connection| D::holds_commits(connection).boxed()).await?;
            lease.release();
            return Ok(holds);
        }
        // The only place is taken by the commit in question.
        let mut extra = match &self.source {
            Source::Own { open, .. } => open().await?,
            Source::App(pool) => Connection::<D>::connect_with(&*pool.connect_options()).await?,
        };
        let holds = D::holds_commits(&mut extra).await?;
        extra.close().await?;
        Ok(holds)
    }
}

impl<D: Dialect> Idle<D> {
    fn close(self) {
        if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            runtime.spawn(async { timeout(ANSWER_WITHIN, self.connection.close()).await });
        }
    }
}

impl<D: Dialect> Held<D> {
    pub(crate) fn get(&mut self) -> sqlx::Result<&mut Connection<D>> {
        match self {
            Self::Own { connection, .. } => Ok(connection),
            Self::App(borrowed) => borrowed.0.as_deref_mut().ok_or(sqlx::Error::PoolClosed),
        }
    }

    /// The socket is gone afterwards, whether or not the server heard the goodbye.
    pub(crate) async fn close(self) {
        match self {
            Self::Own { connection, .. } => drop(timeout(ANSWER_WITHIN, connection.close()).await),
            Self::App(mut borrowed) => {
                if let Some(connection) = borrowed.0.take() {
                    drop(timeout(ANSWER_WITHIN, connection.close()).await);
                }
            }
        }
    }
}

impl<DB: Database> Drop for Borrowed<DB> {
    fn drop(&mut self) {
        drop(self.0.take().map(PoolConnection::detach));
    }
}

/// How many connections a store opens, given what the app asked for.
pub fn pool_size(max_connections: Option<u32>) -> Result<u32, Error> {
    let message = "max_connections must be at least 2: one is kept for reads";
    let size = Some(max_connections.unwrap_or(10)).filter(|size| *size >= 2);
    size.ok_or_else(|| Error::new(ErrorKind::Misuse, message))
}

async fn opened_within<C>(
    limit: Duration,
    opening: impl Future<Output = Result<C, StoreError>>,
) -> Result<C, StoreError> {
    timeout(limit, opening).await.map_err(|_| format!("no connection within {limit:?}"))?
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
