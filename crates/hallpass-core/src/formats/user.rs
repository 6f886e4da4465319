//! A user, as a session knows them.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use crate::error::{Error, ErrorKind};
use crate::formats::wire::{Reader, Writer};

/// Who is signed in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct User {
    pub(crate) id: String,
    pub(crate) roles: Vec<String>,
    pub(crate) remembered: bool,
}

impl User {
    /// The id given at login.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The id as the type that it was made from, such as `i64` or `Uuid`.
    ///
    /// # Errors
    /// [`ErrorKind::Value`] if it is not a `T`.
    pub fn parse_id<T: FromStr>(&self) -> Result<T, Error> {
        self.id.parse().map_err(|_| {
            Error::new(
                ErrorKind::Value,
                format!("the user id is no {}", core::any::type_name::<T>()),
            )
        })
    }

    /// The roles given at login or at the last role change.
    pub fn roles(&self) -> &[String] {
        &self.roles
    }

    /// Whether `role` is one of them.
    pub fn has_role(&self, role: &str) -> bool {
        self.roles.iter().any(|held| held == role)
    }

    /// Whether the login asked to be remembered.
    pub fn is_remembered(&self) -> bool {
        self.remembered
    }

    pub(crate) fn write(&self, out: &mut Writer) {
        out.bytes(self.id.as_bytes());
        out.list(&self.roles, |out, role| out.bytes(role.as_bytes()));
        out.raw(&[self.remembered.into()]);
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            id: input.text()?.into(),
            roles: input.list(|input| input.text().map(String::from))?,
            remembered: input.flag()?,
        })
    }
}
