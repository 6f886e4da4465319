//! Playing a case of `store.json` on any store.

use std::collections::BTreeMap;

use hallpass_core::store::{
    Command, Commit, Committed, Delete, Load, Owner, Record, Reply, Shard, Touch, Update, Write,
    Written,
};
use hallpass_core::{Change, Handle};
use serde_json::{Value, json};

use super::json::*;

type Records = BTreeMap<Handle, Record>;

/// `run` gives a command to a store that is empty at first, and is left so.
pub async fn play(case: &Value, mut run: impl AsyncFnMut(Command) -> Reply) {
    for (handle, fields) in entries(&case["given"]) {
        let record = record(handle, fields);
        let mut commit = Commit::new(record.handle.shard(), record.active);
        commit.create = Some(record);
        run(Command::Commit(commit)).await;
    }
    let mut before = everything(&mut run).await;
    for (index, step) in items(&case["steps"]).iter().enumerate() {
        let place = format!("step {index} of {}", case["name"]);
        let reply = match command(step) {
            Some(command) => answer(run(command).await, &step["reply"]),
            None => handles(scan(&mut run).await),
        };
        assert_eq!(reply, step["reply"], "{place}");
        let after = everything(&mut run).await;
        if step["unchanged"] == true {
            assert_eq!(after, before, "{place}");
        } else {
            let described = after.iter().map(|(handle, record)| {
                (handle.to_string(), describe(record, &step["records"][handle.to_string()]))
            });
            assert_eq!(described.collect::<Value>(), step["records"], "{place}");
        }
        before = after;
    }
    for record in before.into_values() {
        let mut commit = Commit::new(record.handle.shard(), record.active);
        commit.deletes.push(Delete::new(record.handle, true));
        run(Command::Commit(commit)).await;
    }
}

async fn everything(run: &mut impl AsyncFnMut(Command) -> Reply) -> Records {
    let mut records = Records::new();
    for handle in scan(run).await {
        let Reply::Loaded(Some(record)) = run(Command::Load(Load::new(handle))).await else {
            panic!("{handle} is scanned and cannot be loaded")
        };
        records.insert(handle, record);
    }
    records
}

async fn scan(run: &mut impl AsyncFnMut(Command) -> Reply) -> Vec<Handle> {
    let (mut next, mut found) = (Some(Handle::FIRST), Vec::new());
    while let Some(from) = next {
        let Reply::Scanned(scanned) = run(Command::Scan(from)).await else { panic!("no scan") };
        found.extend(scanned.records.iter().map(|record| record.handle));
        next = scanned.next;
    }
    found
}

/// `None` for a scan.
fn command(step: &Value) -> Option<Command> {
    let handle = |value: &Value| text(value).parse::<Handle>().unwrap();
    let owner = |of: &Value| Owner::from_bytes(array(&of["owner"]));
    let number = |value: &Value| value.as_u64().map(|number| number as usize);
    let changes = |pairs: &Value| -> Vec<Change> {
        entries(pairs).map(|(key, value)| (key.into(), value.as_str().map(Vec::from))).collect()
    };
    entries(step).find_map(|(name, it)| match name {
        "load" => {
            let (mut load, touch) = (Load::new(handle(&it["handle"])), it.get("touch"));
            load.touch = touch.map(|it| Touch::new(array(&it["guard"]), moment(&it["now"])));
            Some(Command::Load(load))
        }
        "write" => {
            let (id, now) = (u64::from_be_bytes(array(&it["id"])), moment(&it["now"]));
            let mut write = Write::new(handle(&it["handle"]), id, now, changes(&it["changes"]));
            write.revision = it.get("revision").map(|it| u64::from_be_bytes(array(it)));
            write.expect = changes(&it["expect"]).pop();
            write.max_keys = number(&it["max_keys"]).unwrap_or(write.max_keys);
            write.max_bytes = number(&it["max_bytes"]).unwrap_or(write.max_bytes);
            Some(Command::Write(write))
        }
        "commit" => {
            let shard = Shard::new(it["shard"].as_u64().unwrap() as u16).unwrap();
            let mut commit = Commit::new(shard, moment(&it["now"]));
            commit.create = entries(&it["create"]).next().map(|(name, it)| record(name, it));
            commit.limit = it.get("limit").and_then(|it| Some((owner(it), number(&it["most"])?)));
            commit.updates.extend(items(&it["updates"]).iter().map(|it| {
                let new = record(text(&it["handle"]), &it["record"]);
                let mut update = Update::new(new, u64::from_be_bytes(array(&it["revision"])));
                update.writes = number(&it["writes"]).map(|writes| writes as u32);
                update.replaces_data = it["replaces_data"] == true;
                update
            }));
            commit.deletes.extend(items(&it["deletes"]).iter().map(|it| {
                let mut delete = Delete::new(handle(&it["handle"]), it["even_if_sealed"] == true);
                delete.unless_active_after = it.get("unless_active_after").map(moment);
                delete
            }));
            Some(Command::Commit(commit))
        }
        "list" => Some(Command::List(owner(it))),
        _ => None,
    })
}

fn answer(reply: Reply, expected: &Value) -> Value {
    match reply {
        Reply::Loaded(record) => json!(record.map(|record| describe(&record, expected))),
        Reply::Written(Written::Applied) => json!("applied"),
        Reply::Written(Written::Gone) => json!("gone"),
        Reply::Written(Written::Conflict) => json!("conflict"),
        Reply::Written(Written::TooLarge) => json!("too large"),
        Reply::Written(Written::Differs(value)) => {
            json!({ "differs": value.map(|value| String::from_utf8(value).unwrap()) })
        }
        Reply::Committed(Committed::Applied(removed)) => json!({ "applied": handles(removed) }),
        Reply::Committed(Committed::Conflict) => json!("conflict"),
        Reply::Committed(Committed::Full) => json!("full"),
        Reply::Listed(records) => handles(records.iter().map(|record| record.handle)),
        other => panic!("{other:?}"),
    }
}

pub fn handles(handles: impl IntoIterator<Item = Handle>) -> Value {
    let mut names: Vec<String> = handles.into_iter().map(|handle| handle.to_string()).collect();
    names.sort();
    json!(names)
}
