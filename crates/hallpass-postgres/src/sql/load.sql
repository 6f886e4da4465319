-- Mirrors Touch::apply. $1 handle, $2 guard or NULL, $3 now, $4 whether the data is wanted.
WITH touched AS (
    UPDATE hallpass_sessions_v1 SET active = $3
    WHERE handle = $1 AND guard = $2 AND NOT sealed
        AND active < $3 AND $3 < least(active::numeric + idle, until)
        -- A commit that waits for a standby keeps its rows locked, and the app's pool may not end us.
        AND set_config('lock_timeout', '750ms', true) IS NOT NULL
    -- A touch lost in a crash costs a moment of idle time, so it does not wait for the disk.
    RETURNING *, set_config('synchronous_commit', 'off', true)
), found AS (
    SELECT * FROM touched
    UNION ALL
    SELECT *, NULL FROM hallpass_sessions_v1 WHERE handle = $1 AND NOT EXISTS (SELECT FROM touched)
)
SELECT handle, owner, sealed, guard, revision, writes, active, idle, until, body,
    CASE WHEN $4 THEN keys END AS keys, CASE WHEN $4 THEN vals END AS vals
FROM found
