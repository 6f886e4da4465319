//! From a URL to a file that only its owner can read.

use std::fs::OpenOptions;
use std::io;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use hallpass::store::StoreError;
use hallpass::{Error, ErrorKind};
use sqlx::sqlite::SqliteConnectOptions;

use crate::engine::code;

/// SQLite's own waiting backs off to 100 ms between tries, in which a busy rival wins every time.
/// So it gives up at once, and the store tries again at short intervals.
const BUSY_TIMEOUT: Duration = Duration::from_millis(1);

pub(crate) struct File {
    options: SqliteConnectOptions,
    creates: bool,
}

impl File {
    pub(crate) fn parse(url: &str) -> Result<Self, Error> {
        let misuse = |message: &'static str| Error::new(ErrorKind::Misuse, message);
        // What was given may be another database's URL, with a password in it.
        let malformed = "the SQLite URL is malformed. Write sqlite://RELATIVE/PATH or \
            sqlite:///ABSOLUTE/PATH, with `?` and `%` in the path percent-encoded";
        let options =
            url.parse::<SqliteConnectOptions>().ok().filter(|_| url.starts_with("sqlite:"));
        let options = options.ok_or_else(|| misuse(malformed))?;
        let query = url.split_once('?').map_or("", |(_, query)| query);
        let has = |pair| query.split('&').any(|other| other == pair);
        let path = options.get_filename().to_string_lossy();
        if has("mode=memory") || path.starts_with("file:sqlx-in-memory") || path == ":memory:" {
            return Err(misuse(
                "a SQLite database in memory ends with its connections: name a file, \
                or use hallpass-memory",
            ));
        }
        if path.is_empty() || path.starts_with("file:") {
            return Err(misuse(malformed));
        }
        let creates = !has("mode=rw") && !has("mode=ro");
        Ok(Self { options, creates })
    }

    /// Creates the file if it is missing, and gives the options that open it.
    pub(crate) fn prepare(&self) -> io::Result<SqliteConnectOptions> {
        // Later connections must find the same file, whatever the working folder is by then.
        let path = std::path::absolute(self.options.get_filename())?;
        if self.creates {
            // Closing a file drops every lock that the process has on it, so no other store may
            // open it before then, and a file that exists is never opened here.
            static CREATING: Mutex<()> = Mutex::new(());
            let _alone = CREATING.lock().unwrap_or_else(PoisonError::into_inner);
            let mut new = OpenOptions::new();
            // SQLite gives the log and its index the permissions of the database.
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut new, 0o600);
            match new.write(true).create_new(true).open(&path) {
                Err(error) if error.kind() != io::ErrorKind::AlreadyExists => return Err(error),
                created => drop(created),
            }
        }
        let options = self.options.clone().filename(path).create_if_missing(false);
        Ok(options.shared_cache(false).busy_timeout(BUSY_TIMEOUT))
    }

    /// SQLite's own messages name neither the file nor the cure.
    pub(crate) fn explain(&self, cause: &StoreError) -> Error {
        const WRITABLE: &str = "The file and its folder must both exist and be writable";
        let advice = match cause.downcast_ref().and_then(code) {
            Some(8 | 14) => WRITABLE,
            Some(10 | 13) => "Check that the disk has room",
            Some(11 | 26) => "It was left as it is: name another file, or restore this one",
            Some(5) => "Another connection keeps it locked",
            _ if cause.is::<io::Error>() => "Its folder must exist, be writable and have room",
            _ => "If it has a table hallpass_sessions_v1, that must be as `SCHEMA` makes it",
        };
        let path = self.options.get_filename().display();
        Error::store(format!("the SQLite file {path} cannot be used: {cause}. {advice}"))
    }
}
