//! Writes of data.

use hallpass::store::{Write, Written};

use super::{Bench, CONTENDERS, owner};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Bench>] = cases![
    "STORE-3" => a_write_needs_an_open_record,
    "STORE-4" => a_write_changes_its_own_keys_only,
    "STORE-4" => any_string_is_a_key_and_any_bytes_a_value,
    "STORE-4" => parallel_writes_are_all_kept,
    "STORE-4" => a_write_needs_the_revision_that_it_names,
    "STORE-4" => an_expectation_is_checked_atomically,
    "STORE-4" => limits_refuse_growth_and_change_nothing,
    "STORE-8" => a_repeated_write_applies_once,
];

async fn a_write_needs_an_open_record(bench: &Bench) -> Outcome {
    let (absent, deleted, sealed) =
        (bench.draft(owner()), bench.fresh().await?, bench.fresh().await?);
    bench.apply(bench.deletion(&deleted, false)).await?;
    bench.apply(bench.sealing(&sealed)).await?;
    for (record, what) in [(&absent, "an absent"), (&deleted, "a deleted"), (&sealed, "a sealed")] {
        ensure_eq!(bench.set(record, "key", "1").await?, Written::Gone, "a write to {what} record");
        let written = bench.find(record).await?.is_some_and(|r| r.data.get("key").is_some());
        ensure!(!written, "a write to {what} record was stored");
    }
    ensure_eq!(bench.find(&deleted).await?, None, "the deleted record");
    Ok(())
}

async fn a_write_changes_its_own_keys_only(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    bench.set(&record, "old", "1").await?;
    let changes =
        vec![("old".into(), None), ("new".into(), Some("2".into())), ("never".into(), None)];
    let write = Write::new(record.handle, rand::random(), bench.now, changes);
    ensure_eq!(bench.store.write(write).await?, Written::Applied, "a write of three keys");
    let after = bench.reload(&record).await?;
    let mut entries: Vec<_> = after.data.iter().collect();
    entries.sort();
    ensure_eq!(entries, [("kept", &b"1"[..]), ("new", b"2")], "the data");
    let mut expected = record.without_data();
    expected.writes = 2;
    ensure_eq!(after.without_data(), expected, "the other fields");
    Ok(())
}

async fn a_write_needs_the_revision_that_it_names(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    for (revision, answer, value) in [
        (record.revision ^ 1, Written::Conflict, "1"),
        (record.revision ^ 1 << 63, Written::Conflict, "1"),
        (record.revision, Written::Applied, "2"),
    ] {
        let mut write = bench.writing(&record, "kept", Some("2"));
        write.revision = Some(revision);
        ensure_eq!(bench.store.write(write).await?, answer, "the answer");
        ensure_eq!(bench.value(&record, "kept").await?.as_deref(), Some(value), "the value");
    }
    Ok(())
}

async fn any_string_is_a_key_and_any_bytes_a_value(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    let keys = ["", "=", "\0", "a\r\nb", "'; --", "{x}", "NULL", "\\\"", "ключ🔑", "body", "Body"];
    let value = |n: usize| (0..=255).cycle().take(n * n * 5000).collect::<Vec<u8>>();
    let changes = keys.iter().enumerate().map(|(n, key)| (key.to_string(), Some(value(n))));
    let write = Write::new(record.handle, rand::random(), bench.now, changes.collect());
    ensure_eq!(bench.store.write(write).await?, Written::Applied, "the write");
    let data = bench.reload(&record).await?.data;
    for (n, key) in keys.iter().enumerate() {
        ensure!(data.get(key) == Some(&value(n)), "the value under {key:?} came back changed");
    }
    Ok(())
}

async fn parallel_writes_are_all_kept(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    bench
        .race(|bench, n| {
            let record = record.clone();
            async move { bench.set(&record, &n.to_string(), "1").await }
        })
        .await?;
    let after = bench.reload(&record).await?;
    ensure_eq!(after.data.iter().count() as u64, CONTENDERS + 1, "keys kept");
    ensure_eq!(u64::from(after.writes), CONTENDERS, "writes counted");
    Ok(())
}

async fn an_expectation_is_checked_atomically(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    let mut write = bench.writing(&record, "kept", None);
    write.expect = Some(("absent".into(), Some(Vec::new())));
    ensure_eq!(bench.store.write(write).await?, Written::Differs(None), "empty is not absent");
    bench
        .race(|bench, _| {
            let (record, mut seen) = (record.clone(), None::<Vec<u8>>);
            async move {
                for _ in 0..=CONTENDERS {
                    let longer = "+".repeat(seen.as_ref().map_or(0, Vec::len) + 1);
                    let mut write = bench.writing(&record, "tally", Some(&longer));
                    write.expect = Some(("tally".into(), seen));
                    match bench.store.write(write).await? {
                        Written::Applied => return Ok(()),
                        Written::Differs(current) => seen = current,
                        other => return Err(format!("a contender's write was {other:?}").into()),
                    }
                }
                Err("a contender lost more often than it has rivals".into())
            }
        })
        .await?;
    let tally = bench.value(&record, "tally").await?.unwrap_or_default();
    ensure_eq!(tally.len() as u64, CONTENDERS, "increments kept");
    Ok(())
}

async fn limits_refuse_growth_and_change_nothing(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    // The record starts with one key and five bytes.
    for (key, value, max_keys, max_bytes, expected) in [
        ("a", Some("bc"), 1, 100, Written::TooLarge),
        ("a", Some("bc"), 2, 7, Written::TooLarge),
        ("a", Some("bc"), 2, 8, Written::Applied),
        ("a", Some("b"), 1, 1, Written::Applied),
        ("a", None, 0, 0, Written::Applied),
    ] {
        let before = bench.reload(&record).await?;
        let mut write = bench.writing(&record, key, value);
        (write.max_keys, write.max_bytes) = (max_keys, max_bytes);
        let written = bench.store.write(write).await?;
        ensure_eq!(written, expected, "{value:?} within {max_keys} keys and {max_bytes} bytes");
        let changed = bench.reload(&record).await? != before;
        ensure_eq!(changed, written == Written::Applied, "whether {written:?} changed the record");
    }
    let written = bench
        .race(|bench, n| {
            let mut write = bench.writing(&record, &n.to_string(), Some("1"));
            write.max_keys = 5;
            async move { bench.store.write(write).await }
        })
        .await?;
    ensure_eq!(written.iter().filter(|w| **w == Written::Applied).count(), 4, "writes that fit");
    Ok(())
}

async fn a_repeated_write_applies_once(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    let mut first = bench.writing(&record, "key", Some("first"));
    first.expect = Some(("key".into(), None));
    bench.store.write(first.clone()).await?;
    for _ in 1..hallpass::store::REMEMBERED_WRITES {
        bench.set(&record, "key", "later").await?;
    }
    bench.apply(bench.updating(&record, |_| {})).await?;
    let before = bench.reload(&record).await?;
    ensure_eq!(bench.store.write(first).await?, Written::Applied, "the repeat's answer");
    ensure_eq!(bench.reload(&record).await?, before, "the record after the repeat");
    Ok(())
}
