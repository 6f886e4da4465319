//! A TCP proxy in front of a test's own server, which can lose or delay replies.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicU16, AtomicU32, AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use tokio::io::{AsyncReadExt as _, AsyncWriteExt as _};
use tokio::net::{TcpListener, TcpStream};

/// Forwards from a free loopback port to another, until its runtime ends.
pub struct Proxy {
    /// The port to connect to.
    pub port: u16,
    faults: Arc<Faults>,
}

struct Faults {
    replies_left: AtomicI64,
    silences: AtomicU32,
    target: AtomicU16,
    setup_millis: AtomicU64,
}

impl Proxy {
    /// Starts forwarding to `target`.
    pub async fn start(target: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let faults = Arc::new(Faults {
            replies_left: (-1).into(),
            silences: 0.into(),
            target: target.into(),
            setup_millis: 0.into(),
        });
        let proxy = Self { port: listener.local_addr().unwrap().port(), faults: faults.clone() };
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(forward(client, faults.clone()));
            }
        });
        proxy
    }

    /// Lets `replies` replies through, and closes the connection in place of the next.
    pub fn cut_after(&self, replies: u32) {
        self.faults.replies_left.store(replies.into(), SeqCst);
    }

    /// Whether that has happened. If not, it no longer will.
    pub fn has_cut(&self) -> bool {
        self.faults.replies_left.swap(-1, SeqCst) < 0
    }

    /// New connections go to `target`, as after a name has moved. The present ones stay.
    pub fn point_at(&self, target: u16) {
        self.faults.target.store(target, SeqCst);
    }

    /// New connections hear nothing for this long, as over a slow link.
    pub fn delay_setup(&self, delay: Duration) {
        self.faults.setup_millis.store(delay.as_millis() as u64, SeqCst);
    }

    /// The present connections stay open and never answer again, as after an address has moved.
    pub fn silence(&self) {
        self.faults.silences.fetch_add(1, SeqCst);
    }
}

async fn forward(mut client: TcpStream, faults: Arc<Faults>) -> std::io::Result<()> {
    let silences = faults.silences.load(SeqCst);
    tokio::time::sleep(Duration::from_millis(faults.setup_millis.load(SeqCst))).await;
    let mut server = TcpStream::connect(("127.0.0.1", faults.target.load(SeqCst))).await?;
    client.set_nodelay(true).and(server.set_nodelay(true))?;
    let ((mut from_client, mut to_client), (mut from_server, mut to_server)) =
        (client.split(), server.split());
    let replies = async {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let length = from_server.read(&mut buffer).await?;
            if length == 0 || faults.replies_left.fetch_sub(1, SeqCst) == 0 {
                return Ok(());
            }
            if faults.silences.load(SeqCst) == silences {
                to_client.write_all(&buffer[..length]).await?;
            }
        }
    };
    tokio::select! {
        result = tokio::io::copy(&mut from_client, &mut to_server) => result.map(drop),
        result = replies => result,
    }
}
