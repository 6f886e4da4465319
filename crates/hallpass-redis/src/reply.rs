//! Reading the scripts' replies. One of the wrong shape is an error, never "absent".

use hallpass::store::{Committed, Handle, Record, Shard, Written};
use redis::{ErrorKind, RedisError, RedisResult, Value};

use crate::layout;

pub(crate) fn array(value: Value, length: Option<usize>) -> RedisResult<Vec<Value>> {
    match value {
        Value::Array(items) if length.is_none_or(|length| length == items.len()) => Ok(items),
        _ => Err(unexpected()),
    }
}

pub(crate) fn strings(value: Value) -> RedisResult<Vec<Vec<u8>>> {
    let string =
        |item| if let Value::BulkString(bytes) = item { Ok(bytes) } else { Err(unexpected()) };
    array(value, None)?.into_iter().map(string).collect()
}

pub(crate) fn record(handle: Handle, value: Value) -> RedisResult<Option<Record>> {
    match value {
        Value::Nil => Ok(None),
        Value::BulkString(bytes) => Ok(Some(layout::decode(handle, bytes))),
        _ => Err(unexpected()),
    }
}

pub(crate) fn written(value: Value) -> RedisResult<Written> {
    let parts = strings(value)?;
    match parts.iter().map(Vec::as_slice).collect::<Vec<_>>().as_slice() {
        [b"applied"] => Ok(Written::Applied),
        [b"gone"] => Ok(Written::Gone),
        [b"conflict"] => Ok(Written::Conflict),
        [b"too large"] => Ok(Written::TooLarge),
        [b"differs", current] => Ok(Written::Differs(current.strip_prefix(b"=").map(Vec::from))),
        _ => Err(unexpected()),
    }
}

pub(crate) fn committed(shard: Shard, value: Value) -> RedisResult<Committed> {
    match value {
        Value::BulkString(word) if word == b"conflict" => Ok(Committed::Conflict),
        Value::BulkString(word) if word == b"full" => Ok(Committed::Full),
        removed => {
            let ids = strings(removed)?;
            let handles = ids.iter().filter_map(|id| layout::handle_of_entry(shard, id));
            Ok(Committed::Applied(handles.collect()))
        }
    }
}

fn unexpected() -> RedisError {
    (ErrorKind::UnexpectedReturnType, "a script's reply has the wrong shape").into()
}
