//! A loopback port that stands for a host's name, which can be moved.

use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering::SeqCst};

use tokio::net::{TcpListener, TcpStream};

/// Forwards each connection to the port that it led to when the connection was made.
pub struct Switch {
    /// The port to connect to.
    pub port: u16,
    target: Arc<AtomicU16>,
}

impl Switch {
    /// Starts forwarding to `target`, until its runtime ends.
    pub async fn start(target: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let target = Arc::new(AtomicU16::new(target));
        let switch = Self { port: listener.local_addr().unwrap().port(), target: target.clone() };
        tokio::spawn(async move {
            while let Ok((mut client, _)) = listener.accept().await {
                let port = target.load(SeqCst);
                tokio::spawn(async move {
                    let mut server = TcpStream::connect(("127.0.0.1", port)).await?;
                    client.set_nodelay(true).and(server.set_nodelay(true))?;
                    tokio::io::copy_bidirectional(&mut client, &mut server).await
                });
            }
        });
        switch
    }

    /// Sends new connections to `target`. The present ones stay where they are.
    pub fn lead_to(&self, target: u16) {
        self.target.store(target, SeqCst);
    }
}
