//! The vectors' files, and records as they write them.

use std::time::Duration;

use hallpass_core::store::{Owner, Record};
use hallpass_core::{Data, Timestamp};
use serde_json::{Value, json};

pub fn vectors(file: &str) -> Vec<Value> {
    let path = format!("{}/../../tests/vectors/{file}", env!("CARGO_MANIFEST_DIR"));
    let vectors: Vec<Value> = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert!(!vectors.is_empty());
    vectors
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text"))
}

/// An array's items, none for `null`, and any other value by itself.
pub fn items(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        one => std::slice::from_ref(one),
    }
}

pub fn entries(value: &Value) -> impl Iterator<Item = (&str, &Value)> {
    value.as_object().into_iter().flatten().map(|(name, value)| (&**name, value))
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn bytes(value: &Value) -> Vec<u8> {
    let byte = |at: usize| u8::from_str_radix(&text(value)[at..][..2], 16).unwrap();
    (0..text(value).len()).step_by(2).map(byte).collect()
}

pub fn array<const N: usize>(value: &Value) -> [u8; N] {
    bytes(value).try_into().unwrap()
}

pub fn moment(value: &Value) -> Timestamp {
    Timestamp::from_micros(value.as_u64().unwrap())
}

pub fn span(value: &Value) -> Duration {
    Duration::from_micros(value.as_u64().unwrap())
}

pub fn record(handle: &str, fields: &Value) -> Record {
    let mut record = Record::new(handle.parse().unwrap());
    record.owner = fields["owner"].is_string().then(|| Owner::from_bytes(array(&fields["owner"])));
    record.sealed = fields["sealed"] == true;
    record.guard = array(&fields["guard"]);
    record.revision = u64::from_be_bytes(array(&fields["revision"]));
    record.writes = fields["writes"].as_u64().unwrap().try_into().unwrap();
    (record.active, record.until) = (moment(&fields["active"]), moment(&fields["until"]));
    record.idle = span(&fields["idle"]);
    record.body = bytes(&fields["body"]);
    record.data = Data::from_bytes(bytes(&fields["data"])).unwrap();
    record
}

/// The fields of `record` that `expected` has. Data with its keys in another order is the same.
pub fn describe(record: &Record, expected: &Value) -> Value {
    let sorted = |data: &Data| -> Data {
        data.iter().collect::<std::collections::BTreeMap<_, _>>().into_iter().collect()
    };
    let field = |name: &str, value: &Value| match name {
        "owner" => json!(record.owner.map(|owner| hex(owner.as_bytes()))),
        "sealed" => json!(record.sealed),
        "guard" => json!(hex(&record.guard)),
        "active" => json!(record.active.as_micros()),
        "idle" => json!(record.idle.as_micros() as u64),
        "until" => json!(record.until.as_micros()),
        "revision" => json!(hex(&record.revision.to_be_bytes())),
        "writes" => json!(record.writes),
        "body" => json!(hex(&record.body)),
        "data" if sorted(&Data::from_bytes(bytes(value)).unwrap()) == sorted(&record.data) => {
            value.clone()
        }
        "data" => json!(hex(record.data.as_bytes())),
        other => panic!("{other} is no field"),
    };
    entries(expected).map(|(name, value)| (name, field(name, value))).collect()
}
