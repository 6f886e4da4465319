//! What a URL asks of TLS, and what sqlx makes of that.

use hallpass::store::StoreError;

/// How much TLS a URL asks for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tls {
    /// Plain text will do.
    Optional,
    /// TLS, with any certificate.
    Required,
    /// TLS, with a certificate for this host from a trusted authority.
    Verified,
}

impl Tls {
    /// What a mode asks for, in any driver's spelling.
    pub(crate) fn of_mode(value: &str) -> Option<Self> {
        Some(match &*value.to_ascii_lowercase().replace(['-', '_'], "") {
            "false" | "0" | "no" | "off" | "disable" | "disabled" => Self::Optional,
            "allow" | "prefer" | "preferred" => Self::Optional,
            "" | "true" | "1" | "yes" | "on" | "require" | "required" => Self::Required,
            "skipverify" | "acceptinvalidcerts" => Self::Required,
            "verifyca" | "verifyfull" | "verifyidentity" | "strict" => Self::Verified,
            _ => return None,
        })
    }

    /// What a parameter of another driver asks for, if it is one that we know.
    pub(crate) fn asked_by(name: &str, value: &str) -> Option<Self> {
        let asked = Self::of_mode(value).unwrap_or(Self::Verified);
        match &*name.to_ascii_lowercase().replace(['-', '_'], "") {
            "ssl" | "tls" | "usessl" | "requiressl" | "sslmode" | "sslaccept" => Some(asked),
            "verifyservercertificate" | "sslverifycert" | "sslverifyidentity" => {
                Some(if asked == Self::Optional { asked } else { Self::Verified })
            }
            _ => None,
        }
    }
}

/// `error`, with what to do about it if it is a known one of the crate `store`.
pub fn explain_tls(error: sqlx::Error, store: &str) -> StoreError {
    let says = |part: &str| error.to_string().contains(part);
    match &error {
        sqlx::Error::Tls(_) if says("without TLS support") => {
            format!("the URL asks for TLS: turn on the `tls` feature of {store}").into()
        }
        _ if says("not valid for name") || says("NotValidForName") => format!(
            "{error}. {store} checks the host wherever it checks the authority: connect by the \
            name that the certificate has"
        )
        .into(),
        _ => error.into(),
    }
}
