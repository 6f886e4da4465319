//! Loads, touches and expiry.

use std::time::Duration;

use hallpass::store::{Load, Record, Shard, Timestamp, Touch, Written};

use super::{Bench, CONTENDERS, MINUTE, owner};
use crate::report::{Case, Fault, Outcome};

pub(super) const CASES: &[Case<Bench>] = cases![
    "STORE-1" => a_record_loads_as_it_was_created,
    "STORE-2" => a_touch_needs_the_guard_and_an_open_record,
    "STORE-2" => activity_never_moves_back,
    "STORE-14" => a_clock_tells_milliseconds,
    "STORE-9" => an_expired_record_goes_by_itself_and_a_touched_one_stays,
];

async fn touch(
    bench: &Bench,
    record: &Record,
    guard: [u8; 16],
    at: Timestamp,
) -> Result<Option<Timestamp>, Fault> {
    let mut load = Load::new(record.handle);
    load.touch = Some(Touch::new(guard, at));
    Ok(bench.store.load(load).await?.map(|record| record.active))
}

async fn a_record_loads_as_it_was_created(bench: &Bench) -> Outcome {
    for owner in [Some(owner()), None] {
        let record = bench.draft_in(owner.unwrap_or_else(super::owner).shard(), owner);
        ensure_eq!(bench.find(&record).await?, None, "before it was created");
        bench.put(record.clone()).await?;
        ensure_eq!(bench.reload(&record).await?, record, "after it was created");
        let mut load = Load::new(record.handle);
        load.data = false;
        let bare = bench.store.load(load).await?.map(|record| record.without_data());
        ensure_eq!(bare, Some(record.without_data()), "loaded without its data");
    }
    Ok(())
}

async fn a_touch_needs_the_guard_and_an_open_record(bench: &Bench) -> Outcome {
    let (record, later) = (bench.fresh().await?, bench.now + MINUTE);
    ensure_eq!(touch(bench, &record, [1; 16], later).await?, Some(bench.now), "another guard");
    touch(bench, &record, record.guard, record.expires()).await?;
    let active = bench.find(&record).await?.map_or(bench.now, |record| record.active);
    ensure_eq!(active, bench.now, "a touch at the moment of expiry");

    let record = bench.fresh().await?;
    ensure_eq!(touch(bench, &record, record.guard, later).await?, Some(later), "the reply");
    let mut expected = record.clone();
    expected.active = later;
    ensure_eq!(bench.reload(&record).await?, expected, "after a touch");

    bench.apply(bench.sealing(&record)).await?;
    ensure_eq!(touch(bench, &record, record.guard, later + MINUTE).await?, Some(later), "sealed");
    bench.apply(bench.deletion(&record, true)).await?;
    touch(bench, &record, record.guard, later).await?;
    ensure_eq!(bench.find(&record).await?, None, "a touch after the deletion");
    Ok(())
}

async fn activity_never_moves_back(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    let second = |n: u64| bench.now + Duration::from_secs(n);
    bench
        .race(|bench, n| {
            let (record, at) = (record.clone(), second(CONTENDERS - n));
            async move { touch(&bench, &record, record.guard, at).await }
        })
        .await?;
    ensure_eq!(bench.reload(&record).await?.active, second(CONTENDERS), "after racing touches");
    bench.apply(bench.updating(&record, |_| {})).await?;
    ensure_eq!(bench.reload(&record).await?.active, second(CONTENDERS), "after a stale update");
    Ok(())
}

/// A store's clean-up runs on real time.
async fn an_expired_record_goes_by_itself_and_a_touched_one_stays(bench: &Bench) -> Outcome {
    let (mut brief, mut touched) = (bench.draft(owner()), bench.draft(owner()));
    (brief.idle, touched.idle) = (Duration::from_millis(300), MINUTE);
    touched.active = Timestamp::from_micros(bench.now.as_micros() - 59_000_000);
    let (touched, brief) = (bench.put(touched).await?, bench.put(brief).await?);
    touch(bench, &touched, touched.guard, bench.now).await?;

    let mut late = bench.writing(&brief, "key", Some("1"));
    late.now = brief.expires();
    ensure_eq!(bench.store.write(late).await?, Written::Gone, "a write at the moment of expiry");
    for waited in 0..300 {
        tokio::time::sleep(Duration::from_millis(100)).await;
        if waited >= 11 && bench.find(&brief).await?.is_none() {
            ensure!(bench.find(&touched).await?.is_some(), "a touch did not put off the expiry");
            return Ok(());
        }
    }
    Err("the record was still there 30 s after it expired".into())
}

async fn a_clock_tells_milliseconds(bench: &Bench) -> Outcome {
    let (capabilities, mut last) = (bench.store.capabilities(), None);
    for _ in 0..3 {
        let time = capabilities.time(Shard::FIRST).await?;
        ensure!(time.is_none() || time > last, "it stood still for 3 ms");
        tokio::time::sleep(Duration::from_millis(3)).await;
        last = time;
    }
    Ok(())
}
