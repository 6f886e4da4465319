//! Comparing what a step has done with what it says.

use hallpass_core::store::Record;
use serde_json::{Value, json};

use crate::app::Response;
use crate::commands::handles;
use crate::driver::Visit;
use crate::json::*;
use crate::table::Table;

/// Those of device binding must not come unasked.
const ALWAYS_COMPARED: [&str; 2] = ["secure-session-registration", "secure-session-challenge"];

pub fn faults(visit: &Visit, result: &Value, response: &Response) -> Vec<String> {
    let (step, mut faults) = (visit.step, Vec::new());
    let mut compare = |name: &str, found: Value, expected: &Value| {
        if found != *expected {
            faults.push(format!("{name}: expected {expected}, found {found}"));
        }
    };
    let others = json!(items(&step["meanwhile"]).len());
    compare("requests in between", json!(visit.seen.others.len()), &others);
    for (name, expected) in entries(step) {
        effect(visit, name, result, expected)
            .into_iter()
            .for_each(|it| compare(name, it, expected));
    }
    let unasked = ALWAYS_COMPARED.into_iter().filter(|name| step["response"].get(name).is_none());
    for (name, expected) in entries(&step["response"]).chain(unasked.map(|it| (it, &Value::Null))) {
        let named = response.headers.iter().filter(|(it, _)| it == name);
        let values: Vec<&str> = named.map(|(_, value)| &**value).collect();
        let found = match name {
            "status" => json!(response.status),
            "form_token" => result.clone(),
            "token" => json!(visit.exchange.issued_bearer().map(|token| token.expose())),
            "has" if response.body.contains(text(expected)) => expected.clone(),
            "has" => json!(response.body),
            "set-cookie" if expected.is_array() => json!(values),
            _ => json!((!values.is_empty()).then(|| values.join(", "))),
        };
        compare(name, found, expected);
    }
    faults
}

/// What has happened, in the form of the step's key `name`. `None` if that key is an input.
fn effect(visit: &Visit, name: &str, result: &Value, expected: &Value) -> Option<Value> {
    let (seen, table) = (&visit.seen, &visit.world.table);
    let records = || without_fences(table);
    let described = |record: &Record| {
        (record.handle.to_string(), describe(record, &expected[record.handle.to_string()]))
    };
    Some(match name {
        "admitted" => json!(seen.admitted),
        "result" => result.clone(),
        "later_status" => json!(seen.late),
        "calls" => json!(seen.calls),
        "unchanged" => json!(records().eq(without_fences(&visit.before))),
        "source" => json!({ "asked": seen.source_asked, "deleted": seen.source_deleted }),
        "store" => records().filter(|record| !is_note(record)).map(described).collect(),
        "fences" => {
            table.0.values().map(|it| &it.0).filter(|it| is_fence(it)).map(described).collect()
        }
        "records" => records().map(described).collect(),
        "notes" => {
            let notes = handles(records().filter(|it| is_note(it)).map(|it| it.handle));
            let is_named = |note: &Value| items(expected).contains(note);
            let same =
                items(&notes).len() == items(expected).len() && items(&notes).iter().all(is_named);
            if same { expected.clone() } else { notes }
        }
        "hidden" => {
            let shows = |bytes: &[u8], word: &str| {
                bytes.windows(word.len()).any(|it| it == word.as_bytes())
            };
            let is_shown = |word: &str| {
                records().any(|it| shows(&it.body, word) || shows(it.data.as_bytes(), word))
            };
            items(expected).iter().filter(|word| !is_shown(text(word))).cloned().collect()
        }
        "events" => {
            let describe = |(index, event): (usize, _)| {
                let mut all = json!(event);
                all["event"] = all["kind"].take();
                match &expected[index] {
                    named @ Value::Object(_) => {
                        entries(named).map(|(key, _)| (key, all[key].clone())).collect()
                    }
                    _ => all["event"].take(),
                }
            };
            seen.events.iter().enumerate().map(describe).collect()
        }
        "at" | "request" | "headers" | "peer" | "does" | "entropy" | "login" | "needs" | "app"
        | "old" | "settings" | "given" | "down" | "fails_at_change" | "fails_after_change"
        | "meanwhile" | "when" | "later" | "streams" | "store_ahead" | "below_root"
        | "response" => return None,
        other => panic!("{other} is no key of a step"),
    })
}

/// An encrypted one cannot be told from a tombstone, and counts as no note.
fn is_note(record: &Record) -> bool {
    record.body.first() == Some(&0)
}

fn is_fence(record: &Record) -> bool {
    record.body.starts_with(&[0, 7])
}

fn without_fences(table: &Table) -> impl Iterator<Item = &Record> {
    table.0.values().map(|(record, _)| record).filter(|record| !is_fence(record))
}
