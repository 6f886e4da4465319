//! The types that an app can name a user by.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::string::{String, ToString as _};
use alloc::sync::Arc;

/// A user's id: a string, an integer or, with the `uuid` feature, a `Uuid`.
///
/// An id is stored as text, so `7` and `"7"` are the same user. Implement this for a type of your
/// own, and you can log its users in, list their sessions and revoke them with it.
///
/// ```
/// # use std::borrow::Cow;
/// # use hallpass_core::{Login, UserId};
/// struct CustomerId(u64);
///
/// impl UserId for CustomerId {
///     fn to_user_id(&self) -> Cow<'_, str> {
///         format!("customer-{}", self.0).into()
///     }
/// }
/// assert_eq!(Login::new(CustomerId(7)), Login::new("customer-7"));
/// ```
#[diagnostic::on_unimplemented(
    note = "pass a string, an integer or a `Uuid`, or implement `UserId` for your own type of id"
)]
pub trait UserId {
    /// Returns the text that is stored. It must stay the same for as long as the user exists.
    fn to_user_id(&self) -> Cow<'_, str>;
}

macro_rules! texts {
    ($($id:ty),+) => {$(
        impl UserId for $id {
            fn to_user_id(&self) -> Cow<'_, str> {
                Cow::Borrowed(self)
            }
        }
    )+};
}

macro_rules! displayed {
    ($($id:ty),+) => {$(
        impl UserId for $id {
            fn to_user_id(&self) -> Cow<'_, str> {
                self.to_string().into()
            }
        }
    )+};
}

texts!(str, String, Cow<'_, str>, Box<str>, Rc<str>, Arc<str>);
displayed!(i32, i64, i128, u32, u64, u128, usize);
#[cfg(feature = "uuid")]
displayed!(uuid::Uuid);

impl<T: UserId + ?Sized> UserId for &T {
    fn to_user_id(&self) -> Cow<'_, str> {
        T::to_user_id(self)
    }
}
