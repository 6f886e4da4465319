//! The core's time and allocations for one signed-in read.
//!
//! A program of its own, because counting replaces the allocator.

use std::hint::black_box;
use std::time::Instant;

use hallpass_core::ops::{Activity, Context, LogIn, Lookup, Operation as _, Step};
use hallpass_core::store::{Command, Committed, Record, Reply};
use hallpass_core::{Entropy, Exchange, Policy, Request, Require, Timestamp};

const AGENT: &str = include_str!("../agent.txt");
const NOW: Timestamp = Timestamp::from_micros(1_800_000_000_000_000);
const READS: usize = 200_000;

fn arrive(policy: &Policy, cookie: &str) -> Exchange {
    let mut request = Request::new("GET", "/me");
    request.peer = Some([127, 0, 0, 1].into());
    let headers = [("host", "127.0.0.1"), ("user-agent", AGENT), ("cookie", cookie)];
    Exchange::new(policy, request, headers.map(|(name, value)| (name, value.as_bytes())), NOW)
}

fn read(policy: &Policy, cookie: &str, record: Record) {
    let (mut exchange, mut lookup) = (arrive(policy, cookie), Lookup::new(Activity::Counts));
    for reply in [None, Some(Reply::Loaded(Some(record)))] {
        black_box(
            lookup.step(&mut Context::new(policy, &mut exchange, NOW, &|| Ok(1)), reply).unwrap(),
        );
    }
    exchange.require(policy, &Require::login(), || NOW).unwrap();
    black_box(exchange.respond(policy, 200, || NOW).edits([]));
}

fn main() {
    let policy = Policy::default();
    let mut exchange = arrive(&policy, "");
    let cx = &mut Context::new(&policy, &mut exchange, NOW, &|| Ok(1));
    Lookup::new(Activity::Counts).step(cx, None).unwrap();
    let mut login = LogIn::new("alice".into(), &Entropy::new([7; Entropy::LENGTH]));
    let Ok(Step::Run(Command::Commit(commit))) = login.step(cx, None) else { panic!("no commit") };
    login.step(cx, Some(Reply::Committed(Committed::Applied(Vec::new())))).unwrap();
    let set_cookie = exchange.respond(&policy, 200, || NOW).edits([]).last().unwrap().value;
    let (cookie, record) = (set_cookie.split(';').next().unwrap(), commit.create.unwrap());

    let mut times = [(); 7].map(|()| {
        let (records, started) = (vec![record.clone(); READS], Instant::now());
        records.into_iter().for_each(|record| read(&policy, cookie, record));
        started.elapsed() / READS as u32
    });
    times.sort();
    let counted = allocation_counter::measure(|| read(&policy, cookie, record));
    println!("\n## The core alone, for one signed-in read\n");
    println!(
        "{:?}, {} allocations of {} bytes",
        times[3], counted.count_total, counted.bytes_total
    );
}
