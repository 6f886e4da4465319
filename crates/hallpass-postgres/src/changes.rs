//! What a write and a commit do within their call.

use hallpass::store::{
    Commit, Committed, Handle, REMEMBERED_WRITES, Record, StoreError, Write, Written,
};
use hallpass_sql::{Trial, micros};
use sqlx::{Row as _, query};

use crate::call::Call;
use crate::row::{self, columns};
use crate::server::Server;

impl Server {
    /// Makes the changes of `trial`, and takes them back. A touch needs no more than a write does.
    pub(crate) async fn try_out(&self, trial: &Trial) -> Result<(), StoreError> {
        let mut call = self.locking(trial.deletion.shard.number()).await?;
        for commit in &trial.commits {
            call.commit(commit).await?;
        }
        call.write(&trial.write).await?;
        call.commit(&trial.deletion).await?;
        call.script("ROLLBACK").await?;
        call.release();
        Ok(())
    }
}

impl Call<'_> {
    pub(crate) async fn write(&mut self, write: &Write) -> Result<Written, StoreError> {
        let (keys, values): (Vec<&[u8]>, Vec<Option<&[u8]>>) =
            write.changes.iter().map(|(key, value)| (key.as_bytes(), value.as_deref())).unzip();
        let statement = query(include_str!("sql/write.sql"))
            .bind(write.handle.to_bytes())
            .bind(write.id.cast_signed())
            .bind(micros(write.now))
            .bind(keys)
            .bind(values)
            .bind(write.expect.as_ref().map(|(key, _)| key.as_bytes()))
            .bind(write.expect.as_ref().and_then(|(_, value)| value.as_deref()))
            .bind(i64::try_from(write.max_keys).unwrap_or(i64::MAX))
            .bind(i64::try_from(write.max_bytes).unwrap_or(i64::MAX))
            .bind(REMEMBERED_WRITES as i32)
            .bind(write.revision.map(u64::cast_signed));
        let verdict = self.rows(statement).await?.pop();
        let Some(verdict) = verdict else { return Ok(Written::Gone) };
        match verdict.try_get(0)? {
            "applied" | "repeat" => Ok(Written::Applied),
            "gone" => Ok(Written::Gone),
            "conflict" => Ok(Written::Conflict),
            "differs" => Ok(Written::Differs(verdict.try_get(1)?)),
            "too large" => Ok(Written::TooLarge),
            _ => Err("the write's verdict is unknown".into()),
        }
    }

    /// The call must hold the shard's lock.
    pub(crate) async fn commit(&mut self, commit: &Commit) -> Result<Committed, StoreError> {
        let stored = lock_rows(self, commit).await?;
        Ok(match refusal(self, commit, &stored).await? {
            Some(refusal) => refusal,
            None => Committed::Applied(apply(self, commit, &stored).await?),
        })
    }
}

async fn lock_rows(call: &mut Call<'_>, commit: &Commit) -> sqlx::Result<Vec<Record>> {
    let handles: Vec<[u8; 18]> = commit.handles().map(|handle| handle.to_bytes()).collect();
    let sql = concat!(
        "SELECT ",
        columns!(),
        " FROM hallpass_sessions_v1 WHERE handle = ANY ($1) FOR UPDATE"
    );
    Ok(row::decode_all(&call.rows(query(sql).bind(handles)).await?))
}

async fn refusal(
    call: &mut Call<'_>,
    commit: &Commit,
    stored: &[Record],
) -> Result<Option<Committed>, StoreError> {
    let mut owned = 0_i64;
    if let Some((owner, _)) = commit.limit {
        let sql = "SELECT count(*) FROM hallpass_sessions_v1 WHERE owner = $1";
        let count = call.rows(query(sql).bind(owner.as_bytes())).await?.pop();
        owned = count.ok_or("no count")?.try_get(0)?;
    }
    let find = |handle: &Handle| stored.iter().find(|record| record.handle == *handle);
    Ok(commit.refusal(find, owned.try_into().unwrap_or(usize::MAX)))
}

async fn apply(
    call: &mut Call<'_>,
    commit: &Commit,
    stored: &[Record],
) -> sqlx::Result<Vec<Handle>> {
    if let Some(record) = &commit.create {
        let statement = row::bind(query(include_str!("sql/insert.sql")), record);
        call.rows(statement.bind(i64::from(record.writes))).await?;
    }
    for update in &commit.updates {
        let statement = row::bind(query(include_str!("sql/update.sql")), &update.record);
        call.rows(statement.bind(update.replaces_data)).await?;
    }
    let there = commit.deletes.iter().filter(|d| stored.iter().any(|it| it.handle == d.handle));
    let handles: Vec<[u8; 18]> = there.map(|delete| delete.handle.to_bytes()).collect();
    if handles.is_empty() {
        return Ok(Vec::new());
    }
    let sql = "DELETE FROM hallpass_sessions_v1 WHERE handle = ANY ($1) RETURNING handle";
    let removed = call.rows(query(sql).bind(handles)).await?;
    Ok(removed.iter().filter_map(|row| Handle::from_bytes(row.try_get(0).ok()?)).collect())
}
