//! A user, as a session knows them.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use smol_str::SmolStr;

use crate::error::{Error, ErrorKind};
use crate::formats::wire::{Reader, Writer};

/// The signed-in user's id and roles.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct User {
    /// Short ones need no allocation, and no copy of any does.
    pub(crate) id: SmolStr,
    pub(crate) roles: Vec<String>,
    pub(crate) remembered: bool,
}

impl User {
    /// Returns the user id that was given at login.
    ///
    /// ```
    #[doc = include_str!("../example_login.txt")]
    /// # let user = user_of("alice".into());
    /// assert_eq!(format!("hello {}", user.id()), "hello alice");
    /// ```
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Returns the user id as the type that it was made from, such as `i64` or `Uuid`.
    ///
    /// ```
    #[doc = include_str!("../example_login.txt")]
    /// # let user = user_of(7_i64.into());
    /// let id: i64 = user.parse_id()?; // After `session.login(7_i64)`.
    /// assert_eq!(id, 7);
    /// # Ok::<(), hallpass_core::Error>(())
    /// ```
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

    /// Returns the roles that were given at login, or at the last change of roles.
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../example_login.txt")]
    /// # let user = user_of(Login::new("alice").roles(["editor", "admin"]));
    /// assert_eq!(user.roles().join(", "), "editor, admin");
    /// ```
    pub fn roles(&self) -> &[String] {
        &self.roles
    }

    /// Tells whether the user has `role`.
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../example_login.txt")]
    /// # let user = user_of(Login::new("alice").roles(["editor"]));
    /// assert!(user.has_role("editor") && !user.has_role("admin"));
    /// ```
    pub fn has_role(&self, role: &str) -> bool {
        self.roles.iter().any(|held| held == role)
    }

    /// Tells whether the user logged in with "remember me".
    ///
    /// ```
    /// # use hallpass_core::Login;
    #[doc = include_str!("../example_login.txt")]
    /// let login = Login::new("alice").remember(true);
    /// # let user = user_of(login);
    /// // In any request after that login:
    /// assert!(user.is_remembered());
    /// ```
    pub fn is_remembered(&self) -> bool {
        self.remembered
    }

    pub(crate) fn write(&self, out: &mut Writer) {
        out.bytes(self.id.as_bytes());
        out.list(&self.roles, |out, role| out.bytes(role.as_bytes()));
        out.raw(&[self.remembered.into()]);
    }

    /// The same for any order of the roles, which may have come out of a hash set.
    pub(crate) fn sorted_bytes(&self) -> Vec<u8> {
        let (mut user, mut out) = (self.clone(), Writer(Vec::new()));
        user.roles.sort();
        user.write(&mut out);
        out.0
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            id: input.text()?.into(),
            roles: input.list(|input| input.text().map(String::from))?,
            remembered: input.flag()?,
        })
    }
}
