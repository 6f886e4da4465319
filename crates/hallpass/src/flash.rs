//! Messages that the next page shows once.

use std::fmt;

use hallpass_core::ops::WriteData;
use hallpass_core::{Data, Error, ErrorKind};

use crate::Session;
use crate::json::encode;

/// A client that never shows its messages must not fill its session with them.
const MAX_MESSAGES: usize = 64;

/// As they are stored: each level's name, and the text.
type Stored = Vec<(String, String)>;

/// A message for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Flash {
    /// What kind of message it is.
    pub level: FlashLevel,
    /// The text. Escape it before it goes into a page.
    pub text: String,
}

/// The kinds of [`Flash`]. Each displays as its name in lower case, to serve as a CSS class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum FlashLevel {
    /// Something to know.
    Info,
    /// Something worked.
    Success,
    /// Something needs attention.
    Warning,
    /// Something failed.
    Error,
}

impl Session {
    /// Adds a message for the next page to show. The latest 64 are kept.
    ///
    /// If the handler has just logged out, or has revoked its own session or user, the message
    /// starts a new anonymous session.
    ///
    /// ```
    /// # use hallpass::FlashLevel;
    /// # hallpass::example!(|session| {
    /// # session.login("alice").await?;
    /// session.logout().await?;
    /// session.flash(FlashLevel::Info, "You are signed out.").await?;
    /// assert_eq!(session.take_flashes().await?[0].text, "You are signed out.");
    /// # });
    /// ```
    pub async fn flash(&self, level: FlashLevel, text: impl Into<String>) -> Result<(), Error> {
        let (revoked, arrived) = (&self.0.sessions().shared.revoked, self.0.exchange().arrived());
        if let Some(handle) = self.handle().filter(|it| revoked.has_since(*it, arrived)) {
            self.0.exchange().deleted(handle);
        }
        let message = (level.to_string(), text.into());
        let add = |old: Option<Stored>| {
            let mut messages = old.unwrap_or_default();
            messages.push(message.clone());
            messages.drain(..messages.len().saturating_sub(MAX_MESSAGES));
            Ok((Some(encode("flash", &messages)?), ()))
        };
        self.swap(Data::FLASH, WriteData::even_after_logout, add).await
    }

    /// Removes the messages and returns them, oldest first. Of parallel requests, only one gets each.
    ///
    /// A response that nobody may see, such as a prefetch or a HEAD, gets none and leaves them for
    /// the next page. So does one whose session has ended or got a new ID meanwhile.
    ///
    /// ```
    /// # hallpass::example!(|session| {
    /// session.flash(hallpass::FlashLevel::Success, "Saved.").await?;
    /// let messages = session.take_flashes().await?;
    /// assert_eq!(format!("{}: {}", messages[0].level, messages[0].text), "success: Saved.");
    /// assert!(session.take_flashes().await?.is_empty());
    /// # });
    /// ```
    pub async fn take_flashes(&self) -> Result<Vec<Flash>, Error> {
        if !self.0.exchange().is_seen() {
            return Ok(Vec::new());
        }
        let messages: Stored = match self.take(Data::FLASH).await {
            Err(error) if error.kind() == ErrorKind::Ended => Vec::new(),
            taken => taken?.unwrap_or_default(),
        };
        let flash =
            |(level, text): (String, String)| Flash { level: FlashLevel::named(&level), text };
        Ok(messages.into_iter().map(flash).collect())
    }
}

impl FlashLevel {
    fn named(name: &str) -> Self {
        let levels = [Self::Success, Self::Warning, Self::Error];
        levels.into_iter().find(|level| level.to_string() == name).unwrap_or(Self::Info)
    }
}

impl fmt::Display for FlashLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Info => "info",
            Self::Success => "success",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}
