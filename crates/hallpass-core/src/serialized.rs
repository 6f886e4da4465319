//! What the `serde` feature cannot derive: durations, partial tables, handles and moments.

use alloc::string::String;
use core::fmt;
use core::time::Duration;

use jiff::{Span, SpanRelativeTo};
use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};
use time::OffsetDateTime;

use crate::formats::names::Handle;
use crate::settings::choices::{CookieSettings, Lifetime, Limits, Settings};

pub(crate) fn duration<'de, D: Deserializer<'de>>(input: D) -> Result<Duration, D::Error> {
    let expected = "a duration with its unit, such as \"500ms\", \"30m\", \"1h 30m\" or \"7d\"";
    input.deserialize_str(Text { expected, parse: parse_duration })
}

/// TOML has no null, and an absent key means the default, so "never" needs a word.
pub(crate) fn renew_every<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Option<Duration>, D::Error> {
    let parse =
        |text: &str| if text == "never" { Some(None) } else { parse_duration(text).map(Some) };
    input.deserialize_str(Text { expected: "a duration such as \"15m\", or \"never\"", parse })
}

/// Months and years have no one length, and are refused. So is a negative duration.
fn parse_duration(text: &str) -> Option<Duration> {
    let span: Span = text.parse().ok()?;
    span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?.try_into().ok()
}

/// "1,800s" and "1.800s" are each half an hour in one country, and under two seconds in another.
fn is_ambiguous(text: &str) -> bool {
    let digits = |part: &str| part.bytes().take_while(u8::is_ascii_digit).count();
    text.split(',').skip(1).any(|rest| digits(rest) > 0)
        || text.split('.').skip(1).any(|rest| digits(rest) == 3)
}

/// Reads a string, and says what was expected when it gets anything else.
struct Text<T> {
    expected: &'static str,
    parse: fn(&str) -> Option<T>,
}

impl<T> Visitor<'_> for Text<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        if is_ambiguous(text) {
            return Err(E::custom(format_args!(
                "{text:?} could mark thousands or decimals: write a whole number, in a smaller unit if need be"
            )));
        }
        (self.parse)(text).ok_or_else(|| E::invalid_value(Unexpected::Str(text), &self))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table with `idle`, `absolute` or both")]
struct PartialLifetime {
    #[serde(deserialize_with = "given")]
    idle: Option<Duration>,
    #[serde(deserialize_with = "given")]
    absolute: Option<Duration>,
}

fn given<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Duration>, D::Error> {
    duration(input).map(Some)
}

/// A reader for each lifetime, since each has defaults of its own.
macro_rules! lifetimes {
    ($($name:ident),+) => {$(
        pub(crate) fn $name<'de, D: Deserializer<'de>>(input: D) -> Result<Lifetime, D::Error> {
            let PartialLifetime { idle, absolute } = PartialLifetime::deserialize(input)?;
            let default = Settings::default().$name;
            Ok(Lifetime::new(idle.unwrap_or(default.idle), absolute.unwrap_or(default.absolute)))
        }
    )+};
}

lifetimes!(signed_in, anonymous, remembered, pending);

pub(crate) fn cookie() -> CookieSettings {
    Settings::default().cookie
}

pub(crate) fn limits() -> Limits {
    Settings::default().limits
}

/// As RFC 3339, in UTC.
pub(crate) fn moment<S: Serializer>(moment: &OffsetDateTime, out: S) -> Result<S::Ok, S::Error> {
    let moment = jiff::Timestamp::from_nanosecond(moment.unix_timestamp_nanos());
    out.collect_str(&moment.map_err(ser::Error::custom)?)
}

pub(crate) fn optional_moment<S: Serializer>(
    maybe: &Option<OffsetDateTime>,
    out: S,
) -> Result<S::Ok, S::Error> {
    match maybe {
        Some(given) => moment(given, out),
        None => out.serialize_none(),
    }
}

impl Serialize for Handle {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

/// The error does not quote the text, which could be a token sent by mistake.
impl<'de> Deserialize<'de> for Handle {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?.parse().map_err(de::Error::custom)
    }
}
