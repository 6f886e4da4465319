//! The factors that a user has passed, each with its time.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind};
use crate::formats::bounded::push_bounded;
use crate::formats::clock::Timestamp;
use crate::formats::wire::{Reader, Writer};

const MAX_FACTORS: usize = 16;
const MAX_NAME_BYTES: usize = 64;

/// The latest comes last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Factors(Vec<(String, Timestamp)>);

impl Factors {
    /// The time of a factor of a login that has yet to be made.
    pub(super) const UNDATED: Timestamp = Timestamp::from_micros(0);

    pub(crate) fn check_name(name: &str) -> Result<(), Error> {
        if !(1..=MAX_NAME_BYTES).contains(&name.len()) {
            let message = format!("a factor's name must have 1 to {MAX_NAME_BYTES} bytes");
            return Err(Error::new(ErrorKind::Invalid, message));
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.0.iter().try_for_each(|(name, _)| Self::check_name(name))
    }

    pub(crate) fn record(&mut self, name: &str, now: Timestamp) {
        self.0.retain(|(other, _)| other != name);
        push_bounded(&mut self.0, (name.into(), now), MAX_FACTORS);
    }

    /// Gives a login's own factors its time.
    pub(crate) fn date(&mut self, now: Timestamp) {
        self.0.iter_mut().filter(|(_, at)| *at == Self::UNDATED).for_each(|(_, at)| *at = now);
    }

    pub(super) fn passed(&self, name: &str) -> Option<Timestamp> {
        self.0.iter().find_map(|(other, at)| (other == name).then_some(*at))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn write(&self, out: &mut Writer) {
        out.list(&self.0, |out, (name, at)| {
            out.bytes(name.as_bytes());
            out.time(*at);
        });
    }

    pub(crate) fn read(input: &mut Reader<'_>) -> Option<Self> {
        let factors = Self(input.list(|input| Some((input.text()?.into(), input.time()?)))?);
        (!factors.is_empty() && factors.check().is_ok()).then_some(factors)
    }
}
