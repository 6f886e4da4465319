//! Big-endian reading and writing for the token, the record and the data.

use alloc::vec::Vec;
use core::time::Duration;

use base64::Engine as _;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::formats::clock::Timestamp;

/// Reads from untrusted bytes; running out is `None`, never a panic.
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    pub(crate) fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        let (taken, rest) = self.0.split_at_checked(length)?;
        self.0 = rest;
        Some(taken)
    }

    pub(crate) fn rest(&mut self) -> &'a [u8] {
        core::mem::take(&mut self.0)
    }

    pub(crate) fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    pub(crate) fn u8(&mut self) -> Option<u8> {
        self.array().map(u8::from_be_bytes)
    }

    pub(crate) fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_be_bytes)
    }

    pub(crate) fn flag(&mut self) -> Option<bool> {
        self.u8().filter(|byte| *byte <= 1).map(|byte| byte == 1)
    }

    pub(crate) fn time(&mut self) -> Option<Timestamp> {
        let micros = u64::from_be_bytes(self.array()?);
        Some(Timestamp::from_micros(micros)).filter(|time| time.as_micros() == micros)
    }

    pub(crate) fn duration(&mut self) -> Option<Duration> {
        Some(self.time()?.since(Timestamp::default()))
    }

    pub(crate) fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = u16::from_be_bytes(self.array()?);
        self.take(length.into())
    }

    pub(crate) fn text(&mut self) -> Option<&'a str> {
        core::str::from_utf8(self.bytes()?).ok()
    }

    pub(crate) fn option<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<Option<T>> {
        if self.flag()? { read(self).map(Some) } else { Some(None) }
    }

    pub(crate) fn list<T, C: FromIterator<T>>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<C> {
        (0..self.u8()?).map(|_| read(self)).collect()
    }
}

/// The inverse of [`Reader`]. The policy's limits keep every length within its prefix.
pub(crate) struct Writer(pub(crate) Vec<u8>);

impl Writer {
    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    pub(crate) fn time(&mut self, time: Timestamp) {
        self.raw(&time.as_micros().to_be_bytes());
    }

    pub(crate) fn duration(&mut self, duration: Duration) {
        self.time(Timestamp::default() + duration);
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.raw(&(bytes.len() as u16).to_be_bytes());
        self.raw(bytes);
    }

    pub(crate) fn option<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.0.push(value.is_some().into());
        if let Some(value) = value {
            write(self, value);
        }
    }

    pub(crate) fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.0.push(items.len() as u8);
        for item in items {
            write(self, item);
        }
    }
}

pub(crate) fn to_text(bytes: &[u8]) -> alloc::string::String {
    URL_SAFE_NO_PAD.encode(bytes)
}

/// As [`to_text`], into a buffer that the text fills exactly.
pub(crate) fn to_text_in<'a>(bytes: &[u8], buffer: &'a mut [u8]) -> Option<&'a str> {
    URL_SAFE_NO_PAD.encode_slice(bytes, buffer).ok()?;
    core::str::from_utf8(buffer).ok()
}

/// Decodes unpadded base64url of exactly `N` bytes.
pub(crate) fn from_text<const N: usize>(text: &[u8]) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    (URL_SAFE_NO_PAD.decode_slice(text, &mut bytes).ok()? == N).then_some(bytes)
}
