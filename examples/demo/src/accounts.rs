//! The user table, which is the app's job and not the library's.

use std::sync::Arc;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{Error, PasswordHasher as _, PasswordVerifier as _};

/// Each user, their password, and whether they may become an administrator.
pub const LOGINS: [(&str, &str, bool); 2] =
    [("alice", "wonderland", true), ("bob", "builder", false)];

#[derive(Clone)]
pub struct Accounts(Arc<Vec<(&'static str, PasswordHash)>>);

impl Accounts {
    pub fn new() -> Result<Self, Error> {
        let hash = |(user, password, _): (_, &str, _)| {
            Ok((user, Argon2::default().hash_password(password.as_bytes())?))
        };
        Ok(Self(Arc::new(LOGINS.into_iter().map(hash).collect::<Result<_, Error>>()?)))
    }

    pub async fn verify(&self, user: &str, password: String) -> bool {
        let found = self.0.iter().find(|(name, _)| *name == user);
        // An unknown user costs a hash too, so that timing does not tell who exists.
        let Some((_, hash)) = found.or(self.0.first()).cloned() else { return false };
        let check = move || Argon2::default().verify_password(password.as_bytes(), &hash).is_ok();
        tokio::task::spawn_blocking(check).await.unwrap_or(false) && found.is_some()
    }
}

pub fn may_step_up(user: &str) -> bool {
    LOGINS.iter().any(|(name, _, may)| *name == user && *may)
}
