//! What a PostgreSQL URL may hold.

use hallpass::{Error, ErrorKind};
use hallpass_sql::{Address, Vocabulary};
use sqlx::ConnectOptions as _;
use sqlx::postgres::PgConnectOptions;

pub(crate) const VOCABULARY: Vocabulary = Vocabulary {
    malformed: "the PostgreSQL URL is malformed. Write \
        postgres://USER[:PASSWORD]@HOST[:PORT]/DATABASE, with the password percent-encoded",
    mode: &["sslmode", "ssl-mode"],
    verified: "verify-full",
    authority: &["sslrootcert", "ssl-root-cert", "ssl-ca"],
    is_passed_on,
    is_met,
    guards: &[
        "channel_binding",
        "gssencmode",
        "sslcrl",
        "sslcrldir",
        "sslnegotiation",
        "require_auth",
        "ssl_min_protocol_version",
    ],
    variables: &[
        ("PGSSLMODE", "sslmode"),
        ("PGSSLROOTCERT", "sslrootcert"),
        ("PGREQUIRESSL", "requiressl"),
        ("PGCHANNELBINDING", "channel_binding"),
        ("PGREQUIREAUTH", "require_auth"),
        ("PGREQUIREPEER", "requirepeer"),
        ("PGGSSENCMODE", "gssencmode"),
        ("PGSSLCRL", "sslcrl"),
        ("PGSSLCRLDIR", "sslcrldir"),
        ("PGSSLMINPROTOCOLVERSION", "ssl_min_protocol_version"),
    ],
};

fn is_passed_on(name: &str) -> bool {
    matches!(name, "sslcert" | "ssl-cert" | "sslkey" | "ssl-key" | "statement-cache-capacity")
        || matches!(name, "host" | "hostaddr" | "port" | "dbname" | "user" | "password")
        || matches!(name, "application_name" | "options")
        || (name.starts_with("options[") && name.ends_with(']'))
}

fn is_met(name: &str, value: &str) -> bool {
    matches!(
        (name, value),
        ("pgbouncer", _)
            | ("channel_binding" | "gssencmode", "disable" | "prefer")
            | ("target_session_attrs", "any" | "read-write" | "primary")
            | ("ssl_min_protocol_version", "TLSv1" | "TLSv1.1" | "TLSv1.2")
            | ("sslnegotiation", "postgres")
            | ("sslcertmode", "allow")
            | ("sslcompression", "0")
            | ("sslsni", "1")
            | ("load_balance_hosts", "disable")
            | ("client_encoding", "UTF8" | "utf8" | "auto")
    )
}

/// Whether the URL says that a pooler stands before the server.
pub(crate) fn names_pooler(address: &Address) -> Result<bool, Error> {
    let message = "the PostgreSQL URL's `pgbouncer` must be `true` or `false`";
    let value = address.parameter("pgbouncer").map_or(Ok(false), str::parse);
    value.map_err(|_| Error::new(ErrorKind::Misuse, message))
}

pub(crate) fn options(address: &Address) -> Result<PgConnectOptions, Error> {
    // The parser's own error may quote part of a password.
    let options = PgConnectOptions::from_url(&address.url)
        .map_err(|_| Error::new(ErrorKind::Misuse, VOCABULARY.malformed))?;
    // sqlx would take the environment's `system` for the name of a file.
    Ok(if address.trusts_system { options.ssl_root_cert_from_pem(Vec::new()) } else { options })
}
