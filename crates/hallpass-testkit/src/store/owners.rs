//! Listing and scanning.

use hallpass::store::{Commit, Delete, Handle, MAX_COMMIT_RECORDS, Owner, Record, Shard};

use super::{Bench, handles, owner};
use crate::report::{Case, Fault, Outcome};

pub(super) const CASES: &[Case<Bench>] = cases![
    "STORE-7" => a_listing_holds_the_owners_records_only,
    "STORE-7" => a_listing_of_many_is_whole,
    "STORE-7" => a_listing_misses_no_record_that_keeps_changing,
    "STORE-13" => a_scan_starts_at_any_handle,
    "STORE-13" => a_scan_finds_every_record_and_removes_none,
    "STORE-13" => scanning_and_deleting_empties_every_shard,
];

/// Another owner in the same shard.
fn neighbour(of: Owner) -> Owner {
    let mut bytes = *of.as_bytes();
    bytes[15] ^= 1;
    Owner::from_bytes(bytes)
}

async fn several(bench: &Bench, owner: Owner, count: usize) -> Result<Vec<Record>, Fault> {
    let mut records = Vec::new();
    for _ in 0..count {
        records.push(bench.put(bench.draft(owner)).await?);
    }
    Ok(records)
}

async fn a_listing_holds_the_owners_records_only(bench: &Bench) -> Outcome {
    let owner = owner();
    ensure_eq!(bench.store.list(owner).await?, [], "an unknown owner's records");
    let records = several(bench, owner, 3).await?;
    several(bench, neighbour(owner), 1).await?;
    bench.apply(bench.sealing(&records[0])).await?;
    bench.apply(bench.deletion(&records[1], false)).await?;
    let listed: Vec<_> = bench.store.list(owner).await?.iter().map(Record::without_data).collect();
    ensure_eq!(listed, [records[2].without_data()], "the listing");
    Ok(())
}

async fn a_listing_of_many_is_whole(bench: &Bench) -> Outcome {
    let owner = owner();
    // More than a store is likely to take in one page.
    let records = several(bench, owner, 300).await?;
    ensure!(handles(&bench.store.list(owner).await?) == handles(&records), "not all were listed");
    Ok(())
}

async fn a_scan_starts_at_any_handle(bench: &Bench) -> Outcome {
    let stored = handles(&several(bench, owner(), 5).await?);
    let found = handles(&scan(bench, stored[2]).await?);
    let found: Vec<_> = found.into_iter().filter(|handle| stored.contains(handle)).collect();
    ensure_eq!(found, stored[2..], "the records from the third on");
    Ok(())
}

async fn scan(bench: &Bench, first: Handle) -> Result<Vec<Record>, Fault> {
    let (mut next, mut found) = (Some(first), Vec::new());
    while let Some(from) = next {
        let scanned = bench.store.scan(from).await?;
        ensure!(scanned.next.is_none_or(|next| next > from), "the scan does not move on");
        next = scanned.next;
        found.extend(scanned.records.iter().map(Record::without_data));
    }
    Ok(found)
}

async fn a_scan_finds_every_record_and_removes_none(bench: &Bench) -> Outcome {
    let mut records = several(bench, owner(), 3).await?;
    bench.apply(bench.sealing(&records[0])).await?;
    for shard in [0, 17, Shard::COUNT - 1].into_iter().filter_map(Shard::new) {
        records.push(bench.put(bench.draft_in(shard, None)).await?);
    }
    let found = scan(bench, Handle::FIRST).await?;
    for record in &records {
        let stored = bench.reload(record).await?.without_data();
        ensure_eq!(found.iter().filter(|found| **found == stored).count(), 1, "copies of a record");
    }
    // A commit of nothing is how the core waits for the replicas.
    let mut barrier = bench.deletion(&records[0], true);
    barrier.deletes.clear();
    bench.apply(barrier).await
}

async fn a_listing_misses_no_record_that_keeps_changing(bench: &Bench) -> Outcome {
    let owner = owner();
    let records = several(bench, owner, 8).await?;
    let outcomes = bench.race(|bench, n| {
        let (own, sessions) = (records.get(n as usize).cloned(), records.len());
        async move {
            let Some(mut current) = own else {
                for _ in 0..4 {
                    ensure_eq!(bench.store.list(owner).await?.len(), sessions, "sessions listed");
                }
                return Ok(());
            };
            for _ in 0..24 {
                // A login that keeps its record moves the deadline.
                let commit = bench.updating(&current, |new| new.until = new.until + super::MINUTE);
                current.clone_from(&commit.updates[0].record);
                bench.apply(commit).await?;
            }
            Ok(())
        }
    });
    outcomes.await.map(drop)
}

/// That is how everyone is revoked.
async fn scanning_and_deleting_empties_every_shard(bench: &Bench) -> Outcome {
    let mut records = several(bench, owner(), 2).await?;
    for shard in Shard::FIRST.onwards().step_by(65) {
        records.push(bench.put(bench.draft_in(shard, None)).await?);
    }
    let found = handles(&scan(bench, Handle::FIRST).await?);
    for some in found
        .chunk_by(|a, b| a.shard() == b.shard())
        .flat_map(|shard| shard.chunks(MAX_COMMIT_RECORDS))
    {
        let mut commit = Commit::new(some[0].shard(), bench.now);
        commit.deletes.extend(some.iter().map(|handle| Delete::new(*handle, true)));
        bench.apply(commit).await?;
    }
    for record in &records {
        let shard = record.handle.shard();
        ensure!(bench.find(record).await?.is_none(), "a record in {shard:?} is still there");
    }
    Ok(())
}
