//! A TCP proxy in front of a test's own server, which can lose a reply.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use tokio::io::{AsyncReadExt as _, AsyncWriteExt as _};
use tokio::net::{TcpListener, TcpStream};

/// Forwards from a free loopback port to another, until its runtime ends.
pub struct Proxy {
    /// The port to connect to.
    pub port: u16,
    replies_left: Arc<AtomicI64>,
}

impl Proxy {
    /// Starts forwarding to `target`.
    pub async fn start(target: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (port, replies_left) =
            (listener.local_addr().unwrap().port(), Arc::new(AtomicI64::new(-1)));
        let shared = replies_left.clone();
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(forward(client, target, shared.clone()));
            }
        });
        Self { port, replies_left }
    }

    /// Lets `replies` replies through, and closes the connection in place of the next.
    pub fn cut_after(&self, replies: u32) {
        self.replies_left.store(replies.into(), Ordering::SeqCst);
    }

    /// Whether that has happened. If not, it no longer will.
    pub fn has_cut(&self) -> bool {
        self.replies_left.swap(-1, Ordering::SeqCst) < 0
    }
}

async fn forward(
    mut client: TcpStream,
    target: u16,
    replies_left: Arc<AtomicI64>,
) -> std::io::Result<()> {
    let mut server = TcpStream::connect(("127.0.0.1", target)).await?;
    client.set_nodelay(true).and(server.set_nodelay(true))?;
    let ((mut from_client, mut to_client), (mut from_server, mut to_server)) =
        (client.split(), server.split());
    let replies = async {
        let mut buffer = vec![0; 1 << 16];
        loop {
            let length = from_server.read(&mut buffer).await?;
            if length == 0 || replies_left.fetch_sub(1, Ordering::SeqCst) == 0 {
                return Ok(());
            }
            to_client.write_all(&buffer[..length]).await?;
        }
    };
    tokio::select! {
        result = tokio::io::copy(&mut from_client, &mut to_server) => result.map(drop),
        result = replies => result,
    }
}
