//! Where a store's connections come from, and how many it may use.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures_util::future::FutureExt as _;
use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use sqlx::pool::PoolConnection;
use sqlx::{Connection as _, Database, Pool};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use crate::Lease;
use crate::stock::{ANSWER_WITHIN, Own, Stock, Writer};

const RETRY_EVERY: Duration = Duration::from_millis(100);
/// A lock or an overload loses connections one after another, and each replay adds to the load.
const BETWEEN_INTERRUPTIONS: Duration = Duration::from_secs(5);

/// The driver's connection for a [`Dialect`].
pub type Connection<D> = <<D as Dialect>::Database as Database>::Connection;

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
    /// Anything that writes nothing.
    Read,
    /// A touch or a sweep, which may wait for a lock but never for a replica. With changes, they
    /// never get every connection, so that reads go on while the table is locked.
    Upkeep,
    /// Changes leave another free, so that touches go on while commits are held back.
    Change,
}

/// A bounded set of connections, the store's own or borrowed from the app's pool.
pub struct Connections<D: Dialect> {
    source: Source<D>,
    size: usize,
    places: Arc<Semaphore>,
    writers: Arc<Semaphore>,
    changes: Arc<Semaphore>,
    /// Counts the connections that broke, fell silent or led to a replica, as at a restart or a failover.
    losses: watch::Sender<u64>,
    quiet_until: Mutex<Instant>,
}

enum Source<D: Dialect> {
    Own(Arc<Stock<D>>),
    App(Pool<D::Database>),
}

pub(crate) enum Held<D: Dialect> {
    Own(Own<D>),
    App(Borrowed<D::Database>),
}

/// How many connections a store opens itself, and how long each may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub(crate) size: usize,
    pub(crate) connect_timeout: Duration,
}

/// A connection of the app's pool. Unless it is taken out first, it is closed and not returned.
pub(crate) struct Borrowed<DB: Database>(Option<PoolConnection<DB>>);

/// The right to have one connection to the server.
pub(crate) struct Place {
    _any: OwnedSemaphorePermit,
    _writer: Option<(OwnedSemaphorePermit, Option<Writer>)>,
    pub(crate) change: Option<OwnedSemaphorePermit>,
}

impl<D: Dialect> Connections<D> {
    /// Connections that are each made by `open`. The first is made now.
    pub async fn own<F>(
        limits: Limits,
        open: impl Fn() -> F + Send + Sync + 'static,
    ) -> Result<Arc<Self>, StoreError>
    where
        F: Future<Output = Result<Connection<D>, StoreError>> + Send + 'static,
    {
        let losses = watch::Sender::new(0);
        let stock = Stock::start(limits, Box::new(move || open().boxed()), losses.clone()).await?;
        Ok(Self::new(Source::Own(stock), limits.size, losses))
    }

    /// Connections borrowed from the app's pool, one call at a time.
    pub fn of(pool: Pool<D::Database>) -> Arc<Self> {
        let size = pool.options().get_max_connections() as usize;
        Self::new(Source::App(pool), size, watch::Sender::new(0))
    }

    fn new(source: Source<D>, size: usize, losses: watch::Sender<u64>) -> Arc<Self> {
        let size = size.clamp(1, Semaphore::MAX_PERMITS);
        let [places, writers, changes] = [0, 1, size.div_ceil(5).max(2)]
            .map(|spared| Arc::new(Semaphore::new(size.saturating_sub(spared).max(1))));
        Arc::new(Self {
            source,
            size,
            places,
            writers,
            changes,
            losses,
            quiet_until: Instant::now().into(),
        })
    }

    /// Waits for a connection.
    pub async fn lend(self: &Arc<Self>, purpose: Purpose) -> Result<Lease<D>, StoreError> {
        let change = match purpose {
            Purpose::Change => Some(self.changes.clone().acquire_owned().await?),
            _ => None,
        };
        let _writer = match purpose {
            Purpose::Read => None,
            _ => Some(Box::pin(self.admit_writer()).await?),
        };
        let place = Place { _any: self.places.clone().acquire_owned().await?, _writer, change };
        let held = match &self.source {
            Source::Own(stock) => Held::Own(stock.take().await?),
            Source::App(pool) => {
                let connection = pool.acquire().await.inspect_err(|_| self.count_loss())?;
                Held::App(Borrowed(Some(connection)))
            }
        };
        Ok(Lease::new(self.clone(), held, place))
    }

    async fn admit_writer(&self) -> Result<(OwnedSemaphorePermit, Option<Writer>), StoreError> {
        let permit = self.writers.clone().acquire_owned().await?;
        let Source::Own(stock) = &self.source else { return Ok((permit, None)) };
        Ok((permit, Some(stock.admit_writer().await)))
    }

    /// For [`Capabilities::with_interruptions`](hallpass::store::Capabilities::with_interruptions).
    pub async fn interruption(self: Arc<Self>, seen: u64) -> u64 {
        self.losses.subscribe().wait_for(|count| *count != seen).await.ok();
        let quiet_until = || self.quiet_until.lock().unwrap_or_else(PoisonError::into_inner);
        let until = *quiet_until();
        sleep_until(until).await;
        loop {
            let count = *self.losses.borrow();
            match timeout(ANSWER_WITHIN * 4, self.reach_primary()).await {
                Ok(Ok(true)) => {
                    *quiet_until() = Instant::now() + BETWEEN_INTERRUPTIONS;
                    return count;
                }
                _ => sleep(RETRY_EVERY).await,
            }
        }
    }

    async fn reach_primary(self: &Arc<Self>) -> Result<bool, StoreError> {
        let mut lease = self.lend(Purpose::Read).await?;
        let is_primary = lease.shielded(|connection| D::reset(connection, false).boxed()).await?;
        if is_primary {
            lease.release();
        }
        Ok(is_primary)
    }

    pub(crate) fn count_loss(&self) {
        self.losses.send_modify(|count| *count += 1);
    }

    /// Whether the app has closed its pool.
    pub fn is_closed(&self) -> bool {
        matches!(&self.source, Source::App(pool) if pool.is_closed())
    }

    /// Takes back a connection that is in good order.
    pub(crate) fn keep(&self, held: Held<D>) {
        match (&self.source, held) {
            (Source::Own(stock), Held::Own(own)) => stock.keep(own),
            (_, Held::App(mut borrowed)) => drop(borrowed.0.take()),
            (Source::App(_), Held::Own(_)) => {}
        }
    }

    /// The store's own connections, if it has any.
    pub(crate) fn stock(&self) -> Option<&Stock<D>> {
        if let Source::Own(stock) = &self.source { Some(stock) } else { None }
    }

    /// Asks [`Dialect::holds_commits`], on a connection that changes cannot have taken.
    pub(crate) async fn holds_commits(self: &Arc<Self>) -> Result<bool, StoreError> {
        if let (Source::App(pool), 1) = (&self.source, self.size) {
            // The only place is taken by the commit in question.
            let mut extra = Connection::<D>::connect_with(&*pool.connect_options()).await?;
            let holds = D::holds_commits(&mut extra).await?;
            extra.close().await?;
            return Ok(holds);
        }
        let mut lease = self.lend(Purpose::Read).await?;
        let holds = lease.shielded(|connection| D::holds_commits(connection).boxed()).await?;
        lease.release();
        Ok(holds)
    }
}

impl<D: Dialect> Held<D> {
    pub(crate) fn get(&mut self) -> sqlx::Result<&mut Connection<D>> {
        match self {
            Self::Own(own) => Ok(&mut own.connection),
            Self::App(borrowed) => borrowed.0.as_deref_mut().ok_or(sqlx::Error::PoolClosed),
        }
    }

    /// The socket is gone afterwards, whether or not the server heard the goodbye.
    pub(crate) async fn close(self) {
        match self {
            Self::Own(own) => drop(timeout(ANSWER_WITHIN, own.connection.close()).await),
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

impl Limits {
    /// Checks what the app asked for, and fills in the defaults.
    pub fn new(
        max_connections: Option<u32>,
        connect_timeout: Option<Duration>,
    ) -> Result<Self, Error> {
        let size = max_connections.unwrap_or(10);
        let connect_timeout = connect_timeout.unwrap_or(Duration::from_secs(10));
        let misuse = |message: &'static str| Err(Error::new(ErrorKind::Misuse, message));
        match connect_timeout.as_millis() {
            _ if size < 2 => misuse("max_connections must be at least 2: one is kept for reads"),
            1..=60_000 => Ok(Self { size: size as usize, connect_timeout }),
            _ => misuse("`connect_timeout` must be between 1 ms and 60 s"),
        }
    }
}
