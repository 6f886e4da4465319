//! The page to return to after a login.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode, utf8_percent_encode};

const MAX_BYTES: usize = 2048;
const MAX_DECODINGS: usize = 4;
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// Returns `next` if it is a path on this site, and so safe to redirect to.
///
/// Pass the value as the framework decoded it from the query or form. It stays on this site even
/// if something on the way decodes it again.
///
/// ```
/// # use hallpass_core::safe_next;
/// assert_eq!(safe_next("/orders?page=2"), Some("/orders?page=2"));
/// assert_eq!(safe_next("//other.example").unwrap_or("/"), "/");
/// ```
pub fn safe_next(next: &str) -> Option<&str> {
    let visible = next.bytes().all(|byte| byte.is_ascii_graphic());
    if !next.starts_with('/') || next.len() > MAX_BYTES || !visible {
        return None;
    }
    let mut path: Vec<u8> = next.split(['?', '#']).next()?.into();
    for _ in 0..MAX_DECODINGS {
        // Browsers read `\` as `/` and skip tabs and line ends; `/.//host` normalises to `//host`.
        let leaves = path.iter().any(|byte| *byte == b'\\' || byte.is_ascii_control())
            || path.windows(2).any(|pair| pair == b"//");
        if leaves {
            return None;
        }
        let decoded: Vec<u8> = percent_decode(&path).collect();
        if decoded == path {
            return Some(next);
        }
        path = decoded;
    }
    None
}

pub(crate) fn login_location(login_path: &str, target: &str) -> String {
    let separator = if login_path.contains('?') { '&' } else { '?' };
    match safe_next(target) {
        Some(next) => {
            format!("{login_path}{separator}next={}", utf8_percent_encode(next, RESERVED))
        }
        None => login_path.into(),
    }
}
