//! A value's JSON. It comes back equal, or is refused when it is written.

mod lossless;

use std::any::type_name;

use hallpass_core::{Error, ErrorKind};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::lossless::Lossless;

pub(crate) fn encode<T: Serialize + ?Sized>(key: &str, value: &T) -> Result<Vec<u8>, Error> {
    let json = serde_json::to_vec(value);
    json.and_then(|json| value.serialize(Lossless::default()).map(|()| json)).map_err(|cause| {
        let message = format!("the value for the session key {key:?} cannot be written as JSON");
        Error::new(ErrorKind::Value, message).caused_by(cause)
    })
}

pub(crate) fn decode<T: DeserializeOwned>(key: &str, json: &[u8]) -> Result<T, Error> {
    serde_json::from_slice(json).map_err(|cause| {
        let message = format!("the value under the session key {key:?} is of another type");
        // Most of serde's messages quote the value, which may be a secret. This one names a field of `T`.
        let detail = match cause.to_string() {
            text if text.starts_with("missing field `") => text,
            _ => format!("it differs at column {}", cause.column()),
        };
        let cause = format!("it is not a `{}`: {detail}", type_name::<T>());
        Error::new(ErrorKind::Value, message).caused_by(cause)
    })
}
