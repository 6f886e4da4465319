//! The connections to one Redis server.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bb8::{ManageConnection, Pool};
use bb8_redis::RedisConnectionManager;
use futures_util::FutureExt as _;
use futures_util::future::{BoxFuture, Shared};
use redis::aio::MultiplexedConnection;
use redis::{Cmd, ErrorKind, Pipeline, RedisError, RedisResult, Value};

use crate::dial::Dialer;
use crate::script::Call;

/// A connection that has been asked and has said nothing for this long is given up.
const STALLED: Duration = Duration::from_secs(2);
/// A connection that has been idle for longer is tested before a call that cannot be sent twice.
const TEST_AFTER: Duration = Duration::from_millis(100);
const PONG_WITHIN: Duration = Duration::from_millis(250);
/// Only a backstop: the driver's deadline ends a call long before.
const RESPONSE_TIMEOUT: Duration = Duration::from_secs(60);

/// Shared, so that an attempt to connect outlives the request that began it.
type Connecting = Shared<BoxFuture<'static, RedisResult<MultiplexedConnection>>>;

/// How many replicas must hold a revocation, and how long they may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Acks {
    pub(crate) replicas: u16,
    pub(crate) timeout: Duration,
}

/// All calls share one multiplexed connection, except those that block theirs with `WAIT`.
pub(crate) struct Node {
    pool: Pools,
    link: Mutex<Link>,
}

#[derive(Clone)]
enum Pools {
    Own(Pool<Dialer>),
    App(Pool<RedisConnectionManager>),
}

trait Manager: ManageConnection<Connection = MultiplexedConnection, Error = RedisError> {}
impl Manager for Dialer {}
impl Manager for RedisConnectionManager {}

#[derive(Default)]
struct Link {
    connection: Option<Connecting>,
    /// Counts connections, so that a late failure on an old one does not drop its successor.
    generation: u64,
    /// The latest of them whose server `history.rs` has looked at.
    checked: u64,
    unanswered_since: Option<Instant>,
    answered_at: Option<Instant>,
}

impl Node {
    pub(crate) fn new(dialer: Dialer) -> Self {
        let pool = Pool::builder().max_size(16).connection_timeout(dialer.timeout + STALLED);
        let pool = pool.retry_connection(false).test_on_check_out(false).build_unchecked(dialer);
        Self { pool: Pools::Own(pool), link: Mutex::default() }
    }

    pub(crate) fn from_pool(pool: Pool<RedisConnectionManager>) -> Self {
        Self { pool: Pools::App(pool), link: Mutex::default() }
    }

    /// Sends a command that is safe to repeat.
    pub(crate) async fn query(&self, command: &Cmd) -> RedisResult<Value> {
        self.on_shared(
            true,
            |mut connection| async move { send(&mut connection, command, false).await },
        )
        .await
    }

    /// Sends commands at once. Each has its own reply or error.
    pub(crate) async fn query_all(
        &self,
        commands: &Pipeline,
        may_resend: bool,
    ) -> RedisResult<Vec<Value>> {
        let run = |mut connection: MultiplexedConnection| async move {
            connection.send_packed_commands(commands, 0, commands.len()).await
        };
        self.on_shared(may_resend, run).await
    }

    /// Sends commands that a proxy may close the connection at, on one of their own.
    pub(crate) async fn try_out(&self, commands: &Pipeline) -> RedisResult<Vec<Value>> {
        let replies =
            self.pool.connect().await?.send_packed_commands(commands, 0, commands.len()).await?;
        replies.into_iter().map(Value::extract_error).collect()
    }

    /// Runs a script; `asking` is for a slot that is moving to this node.
    pub(crate) async fn call(
        &self,
        call: &Call<'_>,
        asking: bool,
        acks: Acks,
    ) -> RedisResult<Value> {
        // The rare paths are boxed, so that the future of a load stays small.
        if call.waits {
            return match &self.pool {
                Pools::Own(pool) => Box::pin(call_and_wait(pool, call, asking, acks)).await,
                Pools::App(pool) => Box::pin(call_and_wait(pool, call, asking, acks)).await,
            };
        }
        if !call.repeatable && self.link().answered_at.is_none_or(|at| at.elapsed() > TEST_AFTER) {
            Box::pin(self.query(&redis::cmd("PING"))).await?;
        }
        let run = |mut connection| async move { eval(&mut connection, call, asking).await };
        self.on_shared(call.repeatable, run).await
    }

    /// The shared connection's number, unless that is the one which was last checked.
    pub(crate) fn unchecked(&self) -> Option<u64> {
        let link = self.link();
        (link.checked != link.generation || link.connection.is_none()).then_some(link.generation)
    }

    /// Notes that a check has passed, and gives the connection's number at the one before.
    pub(crate) fn set_checked(&self, generation: u64) -> u64 {
        let mut link = self.link();
        let before = link.checked;
        link.checked = before.max(generation);
        before
    }

    /// Whether the server has closed the shared connection. This seldom sends anything: a closed one
    /// fails a command at once, and an open one drops a command that nobody waits for any more.
    pub(crate) fn has_hung_up(&self) -> bool {
        let open = self.link().connection.as_ref().and_then(Shared::peek).cloned();
        let Some(Ok(mut connection)) = open else { return false };
        matches!(connection.send_packed_command(&redis::cmd("PING")).now_or_never(), Some(Err(_)))
    }

    async fn on_shared<T, F: Future<Output = RedisResult<T>>>(
        &self,
        mut may_resend: bool,
        run: impl Fn(MultiplexedConnection) -> F,
    ) -> RedisResult<T> {
        loop {
            let (generation, connecting) = self.connection();
            let result = match connecting.await {
                Ok(connection) => run(connection).await,
                Err(error) => Err(error),
            };
            let mut link = self.link();
            let broken = result.as_ref().is_err_and(breaks_connection)
                || link.connection.as_ref().and_then(Shared::peek).is_some_and(Result::is_err);
            if link.generation == generation {
                (link.unanswered_since, link.answered_at) = (None, Some(Instant::now()));
                link.connection.take_if(|_| broken);
            }
            // A connection that died while idle shows it only now, so one more try is worth it.
            if !(broken && result.is_err() && std::mem::take(&mut may_resend)) {
                return result;
            }
        }
    }

    fn connection(&self) -> (u64, Connecting) {
        let (now, mut link) = (Instant::now(), self.link());
        match link.connection.as_ref().and_then(Shared::peek).map(Result::is_ok) {
            // An attempt to connect has a time limit of its own, and is no silence.
            None => {}
            Some(true)
                if now.duration_since(*link.unanswered_since.get_or_insert(now)) <= STALLED => {}
            // It has stalled, or failed while nobody waited, which says nothing about the present.
            Some(_) => (link.connection, link.unanswered_since) = (None, None),
        }
        let is_new = link.connection.is_none();
        link.generation += u64::from(is_new);
        let generation = link.generation;
        let connecting = link.connection.get_or_insert_with(|| {
            let pool = self.pool.clone();
            async move { pool.connect().await }.boxed().shared()
        });
        let connecting = connecting.clone();
        drop(link);
        if is_new {
            // The attempt goes on while no request waits for it, and a slow one serves the next.
            tokio::spawn(connecting.clone());
        }
        (generation, connecting)
    }

    fn link(&self) -> MutexGuard<'_, Link> {
        self.link.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Pools {
    async fn connect(&self) -> RedisResult<MultiplexedConnection> {
        Ok(patient(&match self {
            Self::Own(pool) => connect(pool).await?,
            Self::App(pool) => connect(pool).await?,
        }))
    }
}

async fn call_and_wait(
    pool: &Pool<impl Manager>,
    call: &Call<'_>,
    asking: bool,
    acks: Acks,
) -> RedisResult<Value> {
    let mut pooled = pool.get().await.map_err(|error| match error {
        bb8::RunError::User(error) => without_password(error),
        bb8::RunError::TimedOut => (ErrorKind::Io, "no pooled connection came free").into(),
    })?;
    // Neither manager finds a connection broken, and bb8's own test only moves on to the next.
    let mut connection = pooled.clone();
    connection.set_response_timeout(PONG_WITHIN);
    if send(&mut connection, &redis::cmd("PING"), false).await.is_err() {
        *pooled = connect(pool).await?;
    }
    let mut result = eval(&mut patient(&pooled), call, asking).await;
    if result.as_ref().is_err_and(is_demoted) {
        *pooled = connect(pool).await?;
        result = eval(&mut patient(&pooled), call, asking).await;
    }
    let value = result?;
    let mut wait = redis::cmd("WAIT");
    wait.arg(acks.replicas).arg(acks.timeout.as_millis() as u64);
    match send(&mut patient(&pooled), &wait, false).await? {
        Value::Int(holding) if holding >= acks.replicas.into() => Ok(value),
        _ => Err((ErrorKind::Client, "too few replicas acknowledged the revocation").into()),
    }
}

/// A handle without the redis crate's 500 ms timeout. The pool's own handle keeps its settings.
fn patient(connection: &MultiplexedConnection) -> MultiplexedConnection {
    let mut connection = connection.clone();
    connection.set_response_timeout(RESPONSE_TIMEOUT);
    connection
}

async fn connect(pool: &Pool<impl Manager>) -> RedisResult<MultiplexedConnection> {
    pool.dedicated_connection().await.map_err(without_password)
}

/// A server that does not know `AUTH` or `HELLO` quotes their arguments in its error.
fn without_password(error: RedisError) -> RedisError {
    if error.to_string().contains("unknown command") {
        return (ErrorKind::AuthenticationFailed, "the server does not know how to log in").into();
    }
    error
}

fn breaks_connection(error: &RedisError) -> bool {
    error.is_io_error() || error.is_unrecoverable_error() || is_demoted(error)
        // The login has run out, and a new connection gets a new password.
        || matches!(error.code(), Some("NOAUTH" | "WRONGPASS"))
}

/// The server has become a replica, and its name may lead elsewhere by now.
fn is_demoted(error: &RedisError) -> bool {
    says(error, "READONLY") || says(error, "MASTERDOWN")
}

/// An error from within a script has its code in its text.
pub(crate) fn says(error: &RedisError, code: &str) -> bool {
    error.code() == Some(code) || error.detail().is_some_and(|text| text.contains(code))
}

async fn eval(
    connection: &mut MultiplexedConnection,
    call: &Call<'_>,
    asking: bool,
) -> RedisResult<Value> {
    match send(connection, &call.by_hash, asking).await {
        Err(error) if error.code() == Some("NOSCRIPT") => {
            (call.if_unknown)();
            Box::pin(send(connection, &call.by_source(), asking)).await
        }
        result => result,
    }
}

async fn send(
    connection: &mut MultiplexedConnection,
    command: &Cmd,
    asking: bool,
) -> RedisResult<Value> {
    let value = if asking {
        let mut both = redis::pipe();
        both.cmd("ASKING").add_command(command.clone());
        Box::pin(connection.send_packed_commands(&both, 0, 2)).await?.pop().unwrap_or_default()
    } else {
        connection.send_packed_command(command).await?
    };
    match value {
        Value::ServerError(error) => Err(error.into()),
        value => Ok(value),
    }
}
