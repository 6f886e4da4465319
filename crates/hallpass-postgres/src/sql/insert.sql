INSERT INTO hallpass_sessions_v1
    (handle, owner, sealed, guard, revision, active, idle, until, body, keys, vals, writes, sweep_at)
VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, least($6 + $7, $8))
