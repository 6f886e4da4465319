//! The store contract, as SQL.

use hallpass::store::{
    Cleared, Commit, Committed, Handle, Load, Owner, Purge, REMEMBERED_WRITES, Record, Scanned,
    Shard, Store, StoreError, Write, Written, async_trait,
};
use sqlx::{PgConnection, query, query_as, query_scalar};

use crate::PostgresStore;
use crate::connection::Borrowed;
use crate::row::{self, columns, micros};

/// Each shard is a lock, and the server's lock table is small.
const SHARDS_A_CLEAR: u16 = 16;

#[async_trait]
impl Store for PostgresStore {
    async fn load(&self, load: Load) -> Result<Option<Record>, StoreError> {
        let mut connection = Borrowed::from(self.pool()).await?;
        let record = load_once(connection.get(), load).await?;
        // A touch that waited for a rival and then missed returns the row from before the rival.
        let outdated = load.touch.zip(record.as_ref()).is_some_and(|(touch, record)| {
            let mut touched = record.without_data();
            touch.apply(&mut touched);
            touched.active != record.active
        });
        Ok(if outdated { load_once(connection.get(), load).await? } else { record })
    }

    async fn write(&self, write: Write) -> Result<Written, StoreError> {
        let (keys, values): (Vec<&[u8]>, Vec<Option<&[u8]>>) =
            write.changes.iter().map(|(key, value)| (key.as_bytes(), value.as_deref())).unzip();
        let statement = query_as::<_, (String, Option<Vec<u8>>)>(include_str!("sql/write.sql"))
            .bind(write.handle.to_bytes())
            .bind(write.id.cast_signed())
            .bind(micros(write.now))
            .bind(keys)
            .bind(values)
            .bind(write.expect.as_ref().map(|(key, _)| key.as_bytes()))
            .bind(write.expect.as_ref().and_then(|(_, value)| value.as_deref()))
            .bind(i64::try_from(write.max_keys).unwrap_or(i64::MAX))
            .bind(i64::try_from(write.max_bytes).unwrap_or(i64::MAX))
            .bind(REMEMBERED_WRITES as i32);
        let verdict = statement.fetch_all(Borrowed::from(self.pool()).await?.get()).await?.pop();
        let Some((word, current)) = verdict else { return Ok(Written::Gone) };
        match word.as_str() {
            "applied" | "repeat" => Ok(Written::Applied),
            "gone" => Ok(Written::Gone),
            "differs" => Ok(Written::Differs(current)),
            "too large" => Ok(Written::TooLarge),
            _ => Err("the write's verdict is unknown".into()),
        }
    }

    async fn commit(&self, commit: Commit) -> Result<Committed, StoreError> {
        let mut transaction = self.locking(commit.shard).await?;
        let committed = match refusal(transaction.get(), &commit).await? {
            Some(refusal) => refusal,
            None => Committed::Applied(apply(transaction.get(), &commit).await?),
        };
        transaction.commit().await?;
        Ok(committed)
    }

    async fn list(&self, owner: Owner) -> Result<Vec<Record>, StoreError> {
        let sql = concat!("SELECT ", columns!(), " FROM hallpass_sessions_v1 WHERE owner = $1");
        let statement = query(sql).bind(owner.as_bytes());
        Ok(row::decode_all(&statement.fetch_all(Borrowed::from(self.pool()).await?.get()).await?))
    }

    async fn purge(&self, purge: Purge) -> Result<Option<Vec<Record>>, StoreError> {
        let (owner, keep) = (purge.owner.as_bytes(), purge.keep.map(|keep| keep.to_bytes()));
        let mut transaction = self.locking(purge.owner.shard()).await?;
        let sql = "SELECT $2::bytea IS NULL \
            OR EXISTS (SELECT FROM hallpass_sessions_v1 WHERE owner = $1 AND handle = $2)";
        let mut removed = None;
        if query_scalar(sql).bind(owner).bind(keep).fetch_one(transaction.get()).await? {
            let sql = concat!(
                "DELETE FROM hallpass_sessions_v1 WHERE owner = $1 AND handle IS DISTINCT FROM $2 \
                RETURNING ",
                columns!()
            );
            let rows = query(sql).bind(owner).bind(keep).fetch_all(transaction.get()).await?;
            removed = Some(row::decode_all(&rows));
        }
        transaction.commit().await?;
        Ok(removed)
    }

    async fn clear(&self, from: Shard) -> Result<Cleared, StoreError> {
        let (first, end) = (from.number(), from.number() + SHARDS_A_CLEAR);
        let mut transaction = Borrowed::locking(self.pool(), first..=end - 1).await?;
        // A handle starts with its shard's number.
        let sql = concat!(
            "DELETE FROM hallpass_sessions_v1 WHERE handle >= $1 AND handle < $2 RETURNING ",
            columns!()
        );
        let statement = query(sql).bind(first.to_be_bytes()).bind(end.to_be_bytes());
        let rows = statement.fetch_all(transaction.get()).await?;
        transaction.commit().await?;
        Ok(Cleared::new(row::decode_all(&rows), Shard::new(end)))
    }

    fn can_scan(&self) -> bool {
        true
    }

    async fn scan(&self, from: Shard) -> Result<Scanned, StoreError> {
        let (first, end) = (from.number(), from.number() + SHARDS_A_CLEAR);
        let sql = concat!(
            "SELECT ",
            columns!(),
            " FROM hallpass_sessions_v1 WHERE handle >= $1 AND handle < $2"
        );
        let statement = query(sql).bind(first.to_be_bytes()).bind(end.to_be_bytes());
        let rows = statement.fetch_all(Borrowed::from(self.pool()).await?.get()).await?;
        Ok(Scanned::new(row::decode_all(&rows), Shard::new(end)))
    }
}

impl PostgresStore {
    async fn locking(&self, shard: Shard) -> sqlx::Result<Borrowed> {
        Borrowed::locking(self.pool(), shard.number()..=shard.number()).await
    }
}

async fn load_once(connection: &mut PgConnection, load: Load) -> sqlx::Result<Option<Record>> {
    let statement = query(include_str!("sql/load.sql"))
        .bind(load.handle.to_bytes())
        .bind(load.touch.map(|touch| touch.guard))
        .bind(load.touch.map(|touch| micros(touch.now)))
        .bind(load.data);
    // `fetch_optional` would return before the server has said that the touch is committed.
    Ok(statement.fetch_all(connection).await?.first().and_then(row::decode))
}

async fn refusal(
    connection: &mut PgConnection,
    commit: &Commit,
) -> sqlx::Result<Option<Committed>> {
    let handles: Vec<[u8; 18]> = commit.handles().map(|handle| handle.to_bytes()).collect();
    let sql = concat!(
        "SELECT ",
        columns!(),
        " FROM hallpass_sessions_v1 WHERE handle = ANY ($1) FOR UPDATE"
    );
    let stored = row::decode_all(&query(sql).bind(handles).fetch_all(&mut *connection).await?);
    let mut owned = 0_i64;
    if let Some(owner) = commit.limit.and(commit.create.as_ref()).and_then(|record| record.owner) {
        let sql = "SELECT count(*) FROM hallpass_sessions_v1 WHERE owner = $1";
        owned = query_scalar(sql).bind(owner.as_bytes()).fetch_one(connection).await?;
    }
    let find = |handle: &Handle| stored.iter().find(|record| record.handle == *handle);
    Ok(commit.refusal(find, owned.try_into().unwrap_or(usize::MAX)))
}

async fn apply(connection: &mut PgConnection, commit: &Commit) -> sqlx::Result<Vec<Handle>> {
    if let Some(record) = &commit.create {
        let statement = row::bind(query(include_str!("sql/insert.sql")), record);
        statement.bind(i64::from(record.writes)).execute(&mut *connection).await?;
    }
    for update in &commit.updates {
        let statement = row::bind(query(include_str!("sql/update.sql")), &update.record);
        statement.bind(update.replaces_data).execute(&mut *connection).await?;
    }
    if commit.deletes.is_empty() {
        return Ok(Vec::new());
    }
    let handles: Vec<[u8; 18]> = commit.deletes.iter().map(|d| d.handle.to_bytes()).collect();
    let sql = "DELETE FROM hallpass_sessions_v1 WHERE handle = ANY ($1) RETURNING handle";
    let removed: Vec<[u8; 18]> = query_scalar(sql).bind(handles).fetch_all(connection).await?;
    Ok(removed.into_iter().filter_map(Handle::from_bytes).collect())
}
