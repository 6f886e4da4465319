//! Listing, purging and scanning.

use hallpass::store::{Commit, Committed, Delete, Owner, Purge, Record, Shard};

use super::{Bench, handles, owner};
use crate::report::{Case, Fault, Outcome};

pub(super) const CASES: &[Case<Bench>] = cases![
    "STORE-7" => a_listing_holds_the_owners_records_only,
    "STORE-7" => a_purge_removes_all_but_the_one_to_keep,
    "STORE-7" => no_replacement_slips_past_a_purge,
    "STORE-7" => no_replacement_slips_past_a_listing,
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

async fn a_purge_removes_all_but_the_one_to_keep(bench: &Bench) -> Outcome {
    let owner = owner();
    // More than a store is likely to take in one page.
    let records = several(bench, owner, 300).await?;
    let stranger = bench.put(bench.draft(neighbour(owner))).await?;
    let purge = async |keep: Option<&Record>| -> Result<_, Fault> {
        let removed = bench.store.purge(Purge::new(owner, keep.map(|keep| keep.handle))).await?;
        Ok(removed.as_ref().map(handles))
    };
    ensure_eq!(purge(Some(&stranger)).await?, None, "keeping another owner's record");
    ensure_eq!(bench.store.list(owner).await?.len(), records.len(), "records after that");
    ensure!(
        purge(Some(&records[0])).await? == Some(handles(&records[1..])),
        "not all were returned"
    );
    ensure_eq!(bench.find(&records[1]).await?, None, "a purged record");
    ensure_eq!(purge(None).await?, Some(vec![records[0].handle]), "keeping none");
    ensure_eq!(purge(None).await?, Some(Vec::new()), "purging again");
    ensure_eq!(bench.reload(&stranger).await?, stranger, "another owner's record");
    Ok(())
}

async fn scan(bench: &Bench) -> Result<Vec<Record>, Fault> {
    let (mut next, mut found) = (Some(Shard::FIRST), Vec::new());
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
    let found = scan(bench).await?;
    for record in &records {
        let stored = bench.reload(record).await?.without_data();
        ensure_eq!(found.iter().filter(|found| **found == stored).count(), 1, "copies of a record");
    }
    // A commit of nothing is how the core waits for the replicas.
    let mut barrier = bench.deletion(&records[0], true);
    barrier.deletes.clear();
    bench.apply(barrier).await
}

async fn no_replacement_slips_past_a_purge(bench: &Bench) -> Outcome {
    let owner = owner();
    let records = several(bench, owner, super::CONTENDERS as usize).await?;
    let survivors = bench
        .race(|bench, n| {
            let mut current = records[n as usize].clone();
            async move {
                for round in 0..8 {
                    if n == 0 && round == 2 {
                        bench.store.purge(Purge::new(owner, None)).await?;
                    }
                    let (mut commit, next) = (bench.sealing(&current), bench.draft(owner));
                    commit.create = Some(next.clone());
                    if bench.store.commit(commit).await? == Committed::Conflict {
                        break;
                    }
                    current = next;
                }
                Ok(current)
            }
        })
        .await?;
    for record in &survivors {
        ensure!(bench.find(record).await?.is_none(), "a replacement outlived the purge");
    }
    Ok(())
}

async fn no_replacement_slips_past_a_listing(bench: &Bench) -> Outcome {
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
                let (mut commit, next) = (bench.sealing(&current), bench.draft(owner));
                commit.create = Some(next.clone());
                bench.apply(commit).await?;
                current = next;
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
    let found = handles(&scan(bench).await?);
    for some in found.chunk_by(|a, b| a.shard() == b.shard()).flat_map(|shard| shard.chunks(256)) {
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
