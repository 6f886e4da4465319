//! The test vectors, and nothing else, so that mutating the core can show what they alone notice.

mod app;
mod commands;
mod driver;
mod expect;
mod json;
mod settings;
#[path = "../rules/table.rs"]
mod table;

use std::pin::pin;
use std::task::{Context, Waker};

use hallpass_core::ops::{Activity, List};
use hallpass_core::{Data, Entropy, Token};
use serde_json::{Value, json};

use crate::driver::World;
use crate::json::*;
use crate::table::Table;

/// Plays every case of a file, and reports the first step of each that is not as it says.
fn play(file: &str) {
    play_all([file.into()]);
}

fn play_all(files: impl IntoIterator<Item = String>) {
    let cases: Vec<Value> = files.into_iter().flat_map(|file| vectors(&file)).collect();
    let first_fault = |case: &Value| {
        for refused in items(&case["refuses"]) {
            let server = settings::server(&[&case["settings"], refused]);
            assert!(server.is_err(), "{} starts with {refused}", case["name"]);
        }
        let mut world = World::new(case);
        items(&case["steps"]).iter().enumerate().find_map(|(index, step)| {
            assert!(step.get("admitted").is_some(), "every step says who is admitted");
            if case["each_alone"] == true {
                world = World::new(case);
            }
            let faults = world.play(step).join("\n    ");
            let place = format!("step {index} of {}, {}", case["name"], step["does"]);
            (!faults.is_empty()).then(|| format!("{place}\n    {faults}"))
        })
    };
    let faults: Vec<String> = cases.iter().filter_map(first_fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// A step without expectations.
fn request(line: &str, does: &str, headers: Value) -> Value {
    let (at, entropy) = (1_800_000_000_000_000_u64, hex(&[7; Entropy::LENGTH]));
    json!({ "at": at, "request": line, "headers": headers, "does": does, "entropy": entropy })
}

// spec: LIFE-21
#[test]
fn the_cases_of_the_base_protocol() {
    let levels = ["reading", "writing", "issuing", "pages", "signs", "visitors", "fences"];
    play_all(levels.map(|level| format!("cases/{level}.json")));
}

#[test]
fn the_cases_of_the_extensions() {
    let levels = "identity step-up realms provider-logout adoption devices refresh census roles browsers encryption";
    play_all(levels.split(' ').map(|level| format!("cases/{level}.json")));
}

#[test]
fn the_cases_of_the_store_contract() {
    for case in vectors("cases/store.json") {
        let mut table = Table::default();
        let playing = pin!(commands::play(&case, async |command| table.run(&command)));
        assert!(playing.poll(&mut Context::from_waker(Waker::noop())).is_ready());
    }
}

// spec: REC-1, TOK-2
#[test]
fn scenarios_give_their_responses_and_records() {
    play("scenarios.json");
}

// spec: LIFE-2, LIFE-5, LIFE-8, LIFE-12, LIFE-13, RENEW-1, RENEW-2, RENEW-3, RENEW-4, RENEW-5
#[test]
fn each_change_writes_its_fields() {
    play("transitions.json");
}

// spec: REC-1, REC-3, ID-1, ID-3, ID-4, ID-5, REALM-1, REALM-2, HTTP-15, PROV-1, ADOPT-6, ADOPT-8
#[test]
fn each_feature_stores_its_formats() {
    play("features.json");
}

// spec: DEV-1, DEV-2, DEV-3, DEV-4
#[test]
fn a_bound_session_stores_its_key_and_proofs() {
    play("devices.json");
}

// spec: LIFE-19, LIFE-20, LIFE-22, TOK-7
#[test]
fn a_replacement_stores_its_mark_and_its_derivation() {
    play("repeats.json");
}

// spec: STEP-1, STEP-2, STEP-6, STEP-7, FRESH-1
#[test]
fn factors_and_leases_store_their_formats() {
    play("step_up.json");
}

// spec: TOK-1, TOK-2, TOK-4, TOK-6
#[test]
fn tokens_lead_to_their_handles_and_digests() {
    for vector in vectors("tokens.json") {
        let token = Token::parse(text(&vector["token"]).as_bytes());
        assert_eq!(token.is_none(), vector["malformed"].is_string(), "{vector}");
        let Some(token) = token else { continue };
        assert_eq!(token.expose(), vector["token"]);
        assert_eq!(token.handle().to_string(), vector["handle"]);
        assert_eq!(token.handle().shard().number(), vector["shard"]);
        if vector.get("entropy").is_none() {
            continue;
        }

        let case = json!({ "settings": { "bearer": true } });
        let mut step =
            request("POST /", &format!("login {}; form", text(&vector["user"])), json!({}));
        step["entropy"] = vector["entropy"].clone();
        step["login"] =
            if vector["bearer"] == true { json!({ "bearer": true }) } else { json!({}) };
        let mut world = World::new(&case);
        assert_eq!(world.begin(&step).serve().0, vector["form_token"]);
        let record = world.table.get(&token.handle()).unwrap();
        assert_eq!(hex(&record.body[14..30]), vector["verifier"]);
        assert_eq!(hex(record.owner.unwrap().as_bytes()), vector["owner"]);
    }
}

// spec: BIND-2, BIND-6, BIND-7
#[test]
fn every_pair_of_user_agents_gets_its_verdict() {
    let agents = vectors("agents.json");
    for (bound, strict) in agents.iter().flat_map(|bound| [(bound, false), (bound, true)]) {
        let case = json!({ "settings": { "strict_user_agent": strict, "on_user_agent_mismatch": "reject" } });
        let login = request("POST /", "login alice", json!({ "user-agent": bound["agent"] }));
        let mut world = World::new(&case);
        let (_, response) = world.begin(&login).serve();
        let (_, cookie) = response.headers.iter().find(|(name, _)| name == "set-cookie").unwrap();

        let device =
            world.begin(&login).run_apart(List::of_user("alice")).unwrap().remove(0).device;
        let names = device.as_ref().map(|device| (device.browser(), device.system())).unzip();
        assert_eq!(json!(names), json!([bound["browser"], bound["system"]]));

        let table = world.table.clone();
        let letters = agents.iter().map(|other| {
            let mut outcome = |line: &str| {
                let step =
                    request(line, "", json!({ "user-agent": other["agent"], "cookie": cookie }));
                world.table = table.clone();
                let mut visit = world.begin(&step);
                visit.look_up(Activity::Counts).unwrap();
                (visit.exchange.user().is_some(), !visit.seen.events.is_empty())
            };
            match (outcome("GET /"), outcome("POST /")) {
                ((true, false), (true, false)) => 'S',
                ((true, true), (true, true)) => 'M',
                ((true, false), (false, true)) => 'H',
                ((false, true), (false, true)) => '-',
                outcomes => panic!("{bound}, then {other}: {outcomes:?}"),
            }
        });
        let strangers: &[char] = if strict { &['M', 'H'] } else { &[] };
        let expected = text(&bound["verdicts"]).replace(strangers, "-");
        assert_eq!(letters.collect::<String>(), expected, "{}", bound["agent"]);
    }
}

// spec: ENC-2, ENC-13
#[test]
fn the_encrypted_records_open_and_take_a_write_under_their_stored_name() {
    for vector in vectors("encrypted.json") {
        let (name, plain) = (text(&vector["name"]), &vector["plain"]);
        let data: Data = [(name, &bytes(&vector["value"])[..])].into_iter().collect();
        let mut fields = vector.clone();
        fields["revision"] = json!(format!("{:016x}", vector["revision"].as_u64().unwrap()));
        (fields["writes"], fields["data"]) = (json!(0), json!(hex(data.as_bytes())));
        let mut keys = json!({ "keys": [vector["key"]] });
        if vector["index_key"].is_string() {
            keys["index_key"] = vector["index_key"].clone();
        }
        let case = json!({ "settings": { "encryption": keys }, "given": { text(&vector["handle"]): fields } });
        let cookie = json!({ "cookie": format!("__Host-session={}", text(&vector["token"])) });
        let mut step = request("POST /", "write cart 1", cookie);
        (step["at"], step["peer"]) = (vector["active"].clone(), Value::Null);

        let mut world = World::new(&case);
        let mut visit = world.begin(&step);
        visit.look_up(Activity::Counts).unwrap();
        assert_eq!(visit.exchange.user().unwrap().id(), plain["user"]);
        assert_eq!(hex(visit.exchange.data().unwrap().as_bytes()), plain["data"]);
        assert_eq!(visit.serve().1.status, 200);
        let stored = &world.table.0.values().next().unwrap().0.data;
        assert_eq!(stored.iter().map(|(name, _)| name).collect::<Vec<_>>(), [name]);
        assert_ne!(*stored, data);
    }
}
