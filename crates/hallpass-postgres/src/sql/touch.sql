-- Mirrors Touch::apply for one handle, and waits for its row; loads.rs has the parameters.
WITH touched AS (
    UPDATE hallpass_sessions_v1 SET active = $4[1]
    WHERE handle = $1[1] AND guard = $3[1] AND NOT sealed
        AND active < $4[1] AND $4[1] < least(active::numeric + idle, until)
        AND set_config('synchronous_commit', 'off', true) IS NOT NULL
        -- A commit that waits for a standby keeps its rows locked, and the app's pool may not end us.
        AND set_config('lock_timeout', '750ms', true) IS NOT NULL
    RETURNING *
), found AS (
    SELECT * FROM touched
    UNION ALL
    SELECT * FROM hallpass_sessions_v1 WHERE handle = $1[1] AND NOT EXISTS (SELECT FROM touched)
)
SELECT handle, owner, sealed, guard, revision, writes, active, idle, until, body,
    CASE WHEN $2 THEN keys END AS keys, CASE WHEN $2 THEN vals END AS vals
FROM found
