//! A Redis server whose scripts run on Lua 5.4.
//!
//! Debian packages no such server. So a real `lua5.4` runs each script, one at a time, and a real
//! Redis runs every command: the script's and the client's.

use std::io::{self, BufRead, BufReader, Write as _};
use std::net::{TcpListener, TcpStream};
use std::process::{ChildStdin, ChildStdout, Command};
use std::sync::{Arc, Mutex};

use crate::{Process, Redis};

/// Listens on a free loopback port.
pub struct Lua54 {
    port: u16,
    _lua: Process,
    _redis: Redis,
}

struct Backend {
    redis: BufReader<TcpStream>,
    to_lua: ChildStdin,
    from_lua: BufReader<ChildStdout>,
}

impl Lua54 {
    /// Starts both programs.
    pub fn start() -> Self {
        Self::with_scores("score")
    }

    /// The same, where scripts get this Lua expression of `score` for what `ZSCORE` answers.
    pub fn with_scores(expression: &str) -> Self {
        let (server, listener) = (Redis::start(""), TcpListener::bind("127.0.0.1:0").unwrap());
        let program = include_str!("lua54.lua");
        let program = &format!("local function show(score) return {expression} end\n{program}");
        let (lua, to_lua, from_lua) = Process::piped(Command::new("lua5.4").args(["-e", program]));
        let redis = BufReader::new(TcpStream::connect(server.address()).unwrap());
        let backend = Backend { redis, to_lua, from_lua: BufReader::new(from_lua) };
        let (backend, port) =
            (Arc::new(Mutex::new(backend)), listener.local_addr().unwrap().port());
        std::thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let backend = backend.clone();
                std::thread::spawn(move || serve(client, &backend));
            }
        });
        Self { port, _lua: lua, _redis: server }
    }

    /// Its `redis://` URL.
    pub fn url(&self) -> String {
        format!("redis://127.0.0.1:{}", self.port)
    }
}

fn serve(client: TcpStream, backend: &Mutex<Backend>) -> io::Result<()> {
    client.set_nodelay(true)?;
    let mut client = BufReader::new(client);
    loop {
        let command = frame(&mut client)?;
        let reply = backend.lock().unwrap().run(&command)?;
        client.get_mut().write_all(&reply)?;
    }
}

impl Backend {
    /// Lua answers with any number of commands for Redis, and then with the client's reply.
    fn run(&mut self, command: &[u8]) -> io::Result<Vec<u8>> {
        self.to_lua.write_all(command)?;
        loop {
            let (addressee, message) = (frame(&mut self.from_lua)?, frame(&mut self.from_lua)?);
            if addressee == b"+client\r\n" {
                return Ok(message);
            }
            self.redis.get_mut().write_all(&message)?;
            self.to_lua.write_all(&frame(&mut self.redis)?)?;
        }
    }
}

/// The bytes of one value of Redis's protocol.
pub(crate) fn frame(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.read_until(b'\n', &mut bytes)?;
    let (kind, rest) = bytes.split_first().ok_or(io::ErrorKind::UnexpectedEof)?;
    match (*kind, String::from_utf8_lossy(rest).trim().parse::<usize>()) {
        (b'$', Ok(length)) => {
            let start = bytes.len();
            bytes.resize(start + length + 2, 0);
            input.read_exact(&mut bytes[start..])?;
        }
        (b'*', Ok(count)) => {
            for _ in 0..count {
                bytes.extend(frame(input)?);
            }
        }
        _ => {}
    }
    Ok(bytes)
}
