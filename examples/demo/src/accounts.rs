//! The user table, which is the app's job and not the library's.

use std::error::Error;
use std::sync::Arc;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher as _, PasswordVerifier as _};
use totp_rs::Totp;

/// Each user, their password, and whether they are staff. Staff have a second factor, and may step
/// up to administrator.
pub const LOGINS: [(&str, &str, bool); 2] =
    [("alice", "wonderland", true), ("bob", "builder", false)];

#[derive(Clone)]
pub struct Accounts(Arc<Vec<Account>>);

struct Account {
    name: &'static str,
    hash: PasswordHash,
    second_factor: Option<Totp>,
}

impl Accounts {
    pub fn new() -> Result<Self, Box<dyn Error>> {
        let mut accounts = Vec::new();
        for (name, password, is_staff) in LOGINS {
            let hash = Argon2::default().hash_password(password.as_bytes())?;
            let second_factor = is_staff.then(|| totp_rs::Builder::new().build()).transpose()?;
            accounts.push(Account { name, hash, second_factor });
        }
        Ok(Self(accounts.into()))
    }

    pub async fn verify(&self, user: &str, password: String) -> bool {
        let found = self.find(user);
        // An unknown user costs a hash too, so that timing does not tell who exists.
        let Some(hash) = found.or(self.0.first()).map(|account| account.hash.clone()) else {
            return false;
        };
        let check = move || Argon2::default().verify_password(password.as_bytes(), &hash).is_ok();
        tokio::task::spawn_blocking(check).await.unwrap_or(false) && found.is_some()
    }

    /// A real site also accepts each code only once, and limits each user's guesses.
    pub fn verify_code(&self, user: &str, code: &str) -> bool {
        self.second_factor(user).and_then(|totp| totp.check_current(code.trim())).is_some()
    }

    pub fn second_factor(&self, user: &str) -> Option<&Totp> {
        self.find(user)?.second_factor.as_ref()
    }

    fn find(&self, user: &str) -> Option<&Account> {
        self.0.iter().find(|account| account.name == user)
    }
}

pub fn is_staff(user: &str) -> bool {
    LOGINS.iter().any(|(name, _, is_staff)| *name == user && *is_staff)
}

/// Those whom an administrator may act as.
pub fn customers() -> impl Iterator<Item = &'static str> {
    LOGINS.into_iter().filter(|(_, _, is_staff)| !is_staff).map(|(name, ..)| name)
}
