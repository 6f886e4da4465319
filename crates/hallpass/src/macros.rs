//! The public types that every adapter has.

/// For adapters: declares `Session`, `SignedIn`, `CurrentUser`, `Passive` and `Error`, and
/// re-exports the rest.
///
/// The orphan rule lets an adapter implement its framework's traits only for its own types. These
/// wrap the driver's, dereference to them, and have the same names in every adapter. The wrapped
/// value is the field `.0`.
// Its examples become tests of every adapter, other people's too, so they have no store to run on.
#[macro_export]
macro_rules! adapter_types {
    () => {
        /// The part of hallpass that is the same for every framework.
        pub use $crate as hallpass;
        pub use $crate::{
            Binding, BrowserInfo, Changes, Clock, CookieSettings, Device, ErrorKind, Event,
            EventKind, Familiarity, Flash, FlashLevel, ForwardingHeader, Handle, Lifetime, Limits,
            Login, OnMismatch, OnReuse, ProxyAnswer, Reason, Refused, Rendered, Require, SameSite,
            SessionInfo, SessionPage, Sessions, SessionsBuilder, Settings, SiteData, User, UserId,
            WhenFull, safe_next,
        };
        #[allow(unused_imports)]
        pub use $crate::optional::*;

        /// The app's own user, from the loader given to `SessionsBuilder::load_user`.
        ///
        /// It dereferences to `U`. Without a login, or if the loader finds nobody, the request
        /// gets 401 or a redirect to the login page. If the loader fails, it gets 503.
        #[derive(Debug)]
        pub struct CurrentUser<U>(::std::sync::Arc<U>, Session);

        impl<U> CurrentUser<U> {
            /// Returns the user's session, to read and write its data, to require a role or to
            /// log out.
            ///
            /// ```no_run
            /// # mod adapter { hallpass::adapter_types!(); }
            /// # use adapter::{CurrentUser, Error};
            /// # struct Account { theme: String }
            /// async fn restore_theme(user: CurrentUser<Account>) -> Result<(), Error> {
            ///     Ok(user.session().insert("theme", &user.theme).await?)
            /// }
            /// ```
            pub fn session(&self) -> &Session {
                &self.1
            }
        }

        impl<U> Clone for CurrentUser<U> {
            fn clone(&self) -> Self {
                Self(self.0.clone(), self.1.clone())
            }
        }

        impl<U> ::core::ops::Deref for CurrentUser<U> {
            type Target = U;

            fn deref(&self) -> &U {
                &self.0
            }
        }

        impl<U: Send + Sync + 'static> $crate::adapter::Extract for CurrentUser<U> {
            fn from_session(session: $crate::Session) -> Result<Self, $crate::Error> {
                Ok(Self($crate::adapter::loaded_user(&session)?, Session(session)))
            }
        }

        /// The session of the current request, whether or not a user is signed in.
        ///
        /// Take it as a handler's argument. If the store fails, the request is answered with 503.
        /// Most of its methods are listed below under "Methods from Deref".
        #[derive(Clone, Debug)]
        pub struct Session($crate::Session);

        /// The signed-in user. Take it as a handler's argument to require a login.
        ///
        /// Without a login the handler does not run, and the client gets 401 or a redirect to the
        /// login page.
        #[derive(Clone, Debug)]
        pub struct SignedIn($crate::SignedIn, Session);

        /// A [`Session`], [`SignedIn`] or [`CurrentUser`] whose request does not postpone the idle
        /// timeout.
        ///
        /// Use it on routes that a page polls, so that an open tab does not keep its user signed
        /// in. It also wins over middleware that has taken the session before the handler.
        #[derive(Clone, Debug)]
        pub struct Passive<T>(pub T);

        /// An error that a handler can return. The client gets the matching status, or a redirect.
        ///
        /// A session's methods fail with `hallpass::Error`, which `?` turns into this type. As a
        /// handler's last line, write `Ok(session.logout().await?)`. In a handler that returns the
        /// framework's own error, write `session.logout().await.map_err(Error)?`.
        #[derive(Clone, Debug)]
        pub struct Error(pub $crate::Error);

        $crate::adapter_types!(@wrap Session, SignedIn, Error);

        impl Session {
            /// Returns the signed-in user if they meet `require`.
            ///
            /// Return the error from your handler, and the client gets 401, 403 or a redirect to
            /// the login page.
            ///
            /// ```no_run
            /// # mod adapter { hallpass::adapter_types!(); }
            /// # use adapter::{Error, Require, Session};
            /// async fn admin_page(session: Session) -> Result<String, Error> {
            ///     let admin = session.require(&Require::role("admin"))?;
            ///     Ok(format!("hello {}", admin.id()))
            /// }
            /// ```
            pub fn require(&self, require: &Require) -> Result<SignedIn, $crate::Error> {
                self.0.require(require).map(|user| SignedIn(user, self.clone()))
            }
        }

        impl SignedIn {
            /// Returns the user's session, to read and write its data or to log out.
            ///
            /// ```no_run
            /// # mod adapter { hallpass::adapter_types!(); }
            /// # use adapter::{Error, SignedIn};
            /// async fn logout(user: SignedIn) -> Result<(), Error> {
            ///     Ok(user.session().logout().await?)
            /// }
            /// ```
            pub fn session(&self) -> &Session {
                &self.1
            }
        }

        impl From<$crate::Error> for Error {
            fn from(error: $crate::Error) -> Self {
                Self(error)
            }
        }

        impl $crate::adapter::Extract for Session {
            fn from_session(session: $crate::Session) -> Result<Self, $crate::Error> {
                Ok(Self(session))
            }
        }

        impl $crate::adapter::Extract for SignedIn {
            fn from_session(session: $crate::Session) -> Result<Self, $crate::Error> {
                session.require(&Require::login()).map(|user| Self(user, Session(session)))
            }
        }

        impl<T: $crate::adapter::Extract> $crate::adapter::Extract for Passive<T> {
            const PASSIVE: bool = true;

            fn from_session(session: $crate::Session) -> Result<Self, $crate::Error> {
                T::from_session(session).map(Self)
            }
        }

        impl<T> ::core::ops::Deref for Passive<T> {
            type Target = T;

            fn deref(&self) -> &T {
                &self.0
            }
        }

        impl ::core::fmt::Display for Error {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.0, f)
            }
        }

        impl ::core::error::Error for Error {
            fn source(&self) -> Option<&(dyn ::core::error::Error + 'static)> {
                ::core::error::Error::source(&self.0)
            }
        }
    };
    (@wrap $($name:ident),+) => {$(
        impl ::core::ops::Deref for $name {
            type Target = $crate::$name;

            fn deref(&self) -> &$crate::$name {
                &self.0
            }
        }

        impl From<$name> for $crate::$name {
            fn from(outer: $name) -> Self {
                outer.0
            }
        }
    )+};
}
