//! What a MySQL URL may hold.

use hallpass::{Error, ErrorKind};
use hallpass_sql::{Address, Tls, Vocabulary};
use sqlx::ConnectOptions as _;
use sqlx::mysql::MySqlConnectOptions;

pub(crate) const VOCABULARY: Vocabulary = Vocabulary {
    malformed: "the MySQL URL is malformed. Write \
        mysql://USER[:PASSWORD]@HOST[:PORT]/DATABASE, with the password percent-encoded",
    mode: &["ssl-mode", "sslmode"],
    verified: "VERIFY_IDENTITY",
    authority: &["ssl-ca", "sslca"],
    is_passed_on,
    is_met: |_, _| false,
    guards: &["ssl-crl", "ssl-crlpath", "ssl-capath"],
    variables: &[],
};

fn is_passed_on(name: &str) -> bool {
    matches!(name, "sslcert" | "ssl-cert" | "sslkey" | "ssl-key" | "tls-sni-servername")
        || matches!(name, "charset" | "collation" | "socket" | "timezone" | "time-zone")
        || name == "statement-cache-capacity"
}

pub(crate) fn options(address: &Address) -> Result<MySqlConnectOptions, Error> {
    // The parser takes any scheme, and its own error may quote part of a password.
    let is_ours = matches!(address.url.scheme(), "mysql" | "mariadb");
    let options = MySqlConnectOptions::from_url(&address.url).ok();
    let options = options.filter(|options| is_ours && options.get_database().is_some());
    let options = options.ok_or_else(|| Error::new(ErrorKind::Misuse, VOCABULARY.malformed))?;
    // The store needs neither SQL mode, and Vitess refuses the statement that sets them.
    let options = options.pipes_as_concat(false).no_engine_substitution(false);
    Ok(options.enable_cleartext_plugin(address.tls >= Tls::Required))
}
