//! Child processes, ports and waiting.

use std::io::{BufRead as _, BufReader};
use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

/// A child that is killed when this is dropped.
pub struct Process(Child);

impl Process {
    /// Starts `command`.
    pub fn start(command: &mut Command) -> Self {
        let program = command.get_program().display().to_string();
        let child = command.stdin(Stdio::null()).spawn();
        Self(
            child
                .unwrap_or_else(|e| panic!("{program}: {e}; `cargo xtask test --all` installs it")),
        )
    }

    /// Starts a web server whose first line of output ends in its `http://` address.
    pub fn serving(command: &mut Command) -> (Self, SocketAddr) {
        let mut process = Self::start(command.stdout(Stdio::piped()));
        let mut line = String::new();
        BufReader::new(process.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let (_, address) = line.split_once("http://").expect("the server did not start");
        (process, address.trim().parse().unwrap())
    }

    /// Starts a program that is talked to through its input and output.
    pub(crate) fn piped(command: &mut Command) -> (Self, ChildStdin, ChildStdout) {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child =
            child.unwrap_or_else(|e| panic!("{command:?}: {e}; see `cargo xtask test --all`"));
        let (input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        (Self(child), input, output)
    }

    /// The process id.
    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// Freezes it. Its connections stay open and say nothing.
    pub fn hang(&self) {
        self.signal(Signal::STOP);
    }

    /// Undoes [`Process::hang`].
    pub fn resume(&self) {
        self.signal(Signal::CONT);
    }

    /// Kills it at once.
    pub fn kill(&mut self) {
        self.stop(Signal::KILL);
    }

    pub(crate) fn stop(&mut self, signal: Signal) {
        // Once it has been waited for, its id may be another process's.
        if self.0.try_wait().unwrap().is_none() {
            self.signal(signal);
            self.0.wait().unwrap();
        }
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Whether tests run as root, which PostgreSQL and Chromium need to know.
pub fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

/// A program that `cargo xtask test --all` has put at `path` in the target folder's `tools`.
pub fn fetched(path: &str) -> Option<PathBuf> {
    let test = std::env::current_exe().unwrap();
    test.ancestors().map(|folder| folder.join("tools").join(path)).find(|path| path.exists())
}

/// Has `command` run with its clock off by `offset`, such as `+1h`.
///
/// The program `faketime` would be its parent, and leave it running when it is killed.
pub fn skew_clock<'a>(command: &'a mut Command, offset: &str) -> &'a mut Command {
    // It fails if a killed process with the same id has left its semaphore behind.
    let mut shown = Vec::new();
    wait_until("faketime runs", || {
        let output = Command::new("faketime").args(["-m", "-f", offset, "env"]).output();
        let output = output.expect("faketime; `cargo xtask test` installs it");
        shown = output.stdout;
        output.status.success()
    });
    let variables = str::from_utf8(&shown).unwrap().lines().filter_map(|line| line.split_once('='));
    let wanted = variables
        .filter(|(name, _)| ["FAKETIME", "LD_PRELOAD"].contains(name) || name.starts_with("DYLD_"));
    command.envs(wanted).env("FAKETIME_DONT_FAKE_MONOTONIC", "1")
}

/// A free port whose Cluster bus port is free too. Both lie below the range that outgoing
/// connections use, so they stay free while a server restarts.
pub fn free_port() -> u16 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    let candidates = (0..8000).map(|_| {
        let n =
            std::process::id().wrapping_mul(97).wrapping_add(NEXT.fetch_add(1, Ordering::Relaxed));
        12_000 + (n % 8000) as u16
    });
    let is_free = |port: u16| TcpListener::bind(("127.0.0.1", port)).is_ok();
    candidates
        .into_iter()
        .find(|port| is_free(*port) && is_free(port + 10_000))
        .expect("no free port")
}

/// Polls until `ready`, for at most a minute.
pub fn wait_until(what: &str, mut ready: impl FnMut() -> bool) {
    let started = Instant::now();
    while !ready() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
