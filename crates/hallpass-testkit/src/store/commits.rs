//! Commits, their conditions and the limit.

use hallpass::store::{Committed, Delete, Timestamp};

use super::{Bench, MINUTE, data, handles, owner};
use crate::report::{Case, Outcome};

pub(super) const CASES: &[Case<Bench>] = cases![
    "STORE-3" => an_update_needs_an_unexpired_record,
    "STORE-5" => an_update_replaces_fields_and_keeps_data,
    "STORE-5" => a_conflict_changes_nothing,
    "STORE-5" => of_racing_replacements_one_wins,
    "STORE-5" => a_deletion_reports_what_it_removed,
    "STORE-6" => racing_creations_stop_at_the_limit,
    "STORE-6" => the_limit_counts_what_the_commit_leaves,
    "STORE-6" => racing_updates_stop_at_the_limit,
    "STORE-5" => of_racing_creations_one_wins,
    "STORE-8" => a_repeated_commit_applies_once,
];

async fn an_update_needs_an_unexpired_record(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    let mut late = bench.updating(&record, |new| new.idle = 30 * MINUTE);
    late.now = record.expires();
    ensure_eq!(bench.store.commit(late).await?, Committed::Conflict, "at the moment of expiry");
    bench.apply(bench.deletion(&record, false)).await?;
    let update = bench.updating(&record, |_| {});
    ensure_eq!(bench.store.commit(update).await?, Committed::Conflict, "after the deletion");
    ensure_eq!(bench.find(&record).await?, None, "the deleted record");
    Ok(())
}

async fn an_update_replaces_fields_and_keeps_data(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    bench.set(&record, "kept", "2").await?;
    let commit = bench.updating(&record, |new| {
        (new.body, new.guard, new.active) = (b"other".into(), [9; 16], bench.now + MINUTE);
        (new.idle, new.until) = (20 * MINUTE, bench.now + 120 * MINUTE);
    });
    let mut expected = commit.updates[0].record.clone();
    (expected.data, expected.writes) = (data(&[("kept", "2")]), 1);
    bench.apply(commit).await?;
    ensure_eq!(bench.reload(&record).await?, expected, "after an update");

    let mut commit = bench.updating(&expected, |new| new.data = data(&[("other", "3")]));
    (commit.updates[0].replaces_data, commit.updates[0].writes) = (true, Some(1));
    let expected = commit.updates[0].record.clone();
    bench.apply(commit).await?;
    ensure_eq!(bench.reload(&record).await?, expected, "after an update that replaces the data");
    Ok(())
}

async fn a_conflict_changes_nothing(bench: &Bench) -> Outcome {
    let owner = owner();
    let (target, victim) =
        (bench.put(bench.draft(owner)).await?, bench.put(bench.draft(owner)).await?);
    let sealed = bench.put(bench.draft(owner)).await?;
    bench.apply(bench.sealing(&sealed)).await?;
    for fault in
        ["a stale revision", "a stale count of writes", "later activity", "a sealed record"]
    {
        let (mut commit, new) = (bench.sealing(&target), bench.draft(owner));
        commit.create = Some(new.clone());
        commit.deletes.push(Delete::new(victim.handle, false));
        match fault {
            "a stale revision" => commit.updates[0].revision ^= 1,
            "a stale count of writes" => commit.updates[0].writes = Some(1),
            "later activity" => {
                commit.deletes[0].unless_active_after =
                    Some(Timestamp::from_micros(bench.now.as_micros() - 1));
            }
            _ => commit.deletes.push(Delete::new(sealed.handle, false)),
        }
        ensure_eq!(bench.store.commit(commit).await?, Committed::Conflict, "{fault}");
        ensure_eq!(bench.find(&new).await?, None, "the creation beside {fault}");
        ensure_eq!(bench.reload(&target).await?, target, "the update beside {fault}");
        ensure_eq!(bench.reload(&victim).await?, victim, "the deletion beside {fault}");
    }
    Ok(())
}

async fn of_racing_replacements_one_wins(bench: &Bench) -> Outcome {
    let owner = owner();
    let old = bench.put(bench.draft(owner)).await?;
    let answers = bench
        .race(|bench, _| {
            let mut commit = bench.updating(&old, |_| {});
            commit.create = Some(bench.draft(owner));
            async move { bench.store.commit(commit).await }
        })
        .await?;
    ensure_eq!(answers.iter().filter(|a| **a != Committed::Conflict).count(), 1, "winners");
    ensure_eq!(bench.store.list(owner).await?.len(), 2, "the owner's records");
    Ok(())
}

async fn of_racing_creations_one_wins(bench: &Bench) -> Outcome {
    let record = bench.draft(owner());
    let answers = bench
        .race(|bench, n| {
            let mut own = record.clone();
            own.revision = n;
            async move { bench.store.commit(bench.creation(&own)).await }
        })
        .await?;
    let winners = (0..).zip(answers).filter(|(_, answer)| *answer != Committed::Conflict);
    let winners: Vec<u64> = winners.map(|(n, _)| n).collect();
    ensure_eq!(winners, [bench.reload(&record).await?.revision], "winners");
    Ok(())
}

/// That is how a pending login is confirmed.
async fn racing_updates_stop_at_the_limit(bench: &Bench) -> Outcome {
    let owner = owner();
    let answers = bench
        .race(|bench, _| async move {
            let record = bench.put(bench.draft_in(owner.shard(), None)).await?;
            let mut commit = bench.updating(&record, |new| new.owner = Some(owner));
            commit.limit = Some((owner, 3));
            bench.store.commit(commit).await
        })
        .await?;
    ensure_eq!(answers.iter().filter(|a| **a != Committed::Full).count(), 3, "updates");
    ensure_eq!(bench.store.list(owner).await?.len(), 3, "the owner's records");
    Ok(())
}

async fn a_deletion_reports_what_it_removed(bench: &Bench) -> Outcome {
    let record = bench.fresh().await?;
    bench.apply(bench.sealing(&record)).await?;
    for removed in [vec![record.handle], Vec::new()] {
        let mut deletion = bench.deletion(&record, true);
        deletion.deletes[0].unless_active_after = Some(bench.now);
        let answer = bench.store.commit(deletion).await?;
        ensure_eq!(answer, Committed::Applied(removed), "the answer");
        ensure_eq!(bench.find(&record).await?, None, "the record");
    }
    Ok(())
}

async fn racing_creations_stop_at_the_limit(bench: &Bench) -> Outcome {
    let owner = owner();
    let answers = bench
        .race(|bench, _| {
            let mut commit = bench.creation(&bench.draft(owner));
            commit.limit = Some((owner, 3));
            async move { bench.store.commit(commit).await }
        })
        .await?;
    ensure_eq!(answers.iter().filter(|a| **a != Committed::Full).count(), 3, "creations");
    ensure_eq!(bench.store.list(owner).await?.len(), 3, "the owner's records");
    Ok(())
}

async fn the_limit_counts_what_the_commit_leaves(bench: &Bench) -> Outcome {
    let owner = owner();
    let (first, second) =
        (bench.put(bench.draft(owner)).await?, bench.put(bench.draft(owner)).await?);
    let stranger = bench.put(bench.draft_in(owner.shard(), None)).await?;
    let mut last = Vec::new();
    for (mut commit, fits, what) in [
        (bench.deletion(&stranger, false), false, "deleting another's record"),
        (bench.deletion(&bench.draft(owner), false), false, "deleting an absent record"),
        (bench.updating(&first, |_| {}), false, "updating a record"),
        (bench.sealing(&first), true, "sealing a record"),
        (bench.deletion(&second, false), true, "deleting a record"),
    ] {
        let new = bench.draft(owner);
        (commit.create, commit.limit) = (Some(new.clone()), Some((owner, 2)));
        ensure_eq!(bench.store.commit(commit).await? != Committed::Full, fits, "room after {what}");
        last.extend(fits.then_some(new));
    }
    ensure_eq!(handles(&bench.store.list(owner).await?), handles(&last), "the owner's records");
    ensure!(bench.find(&stranger).await?.is_some(), "a full commit's deletion was applied");
    Ok(())
}

async fn a_repeated_commit_applies_once(bench: &Bench) -> Outcome {
    let record = bench.draft(owner());
    let mut creation = bench.creation(&record);
    creation.limit = record.owner.map(|owner| (owner, 1));
    let mut update = bench.updating(&record, |new| new.body = b"other".into());
    update.updates[0].replaces_data = true;
    for (commit, what) in [(creation, "creation"), (update, "update")] {
        bench.apply(commit.clone()).await?;
        bench.set(&record, "since", what).await?;
        let before = bench.reload(&record).await?;
        let answer = bench.store.commit(commit).await?;
        ensure_eq!(answer, Committed::Applied(Vec::new()), "the answer to a repeated {what}");
        ensure_eq!(bench.reload(&record).await?, before, "the record after a repeated {what}");
    }
    Ok(())
}
