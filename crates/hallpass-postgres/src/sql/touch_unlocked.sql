-- Mirrors Touch::apply for a batch of different handles; loads.rs has the parameters. It never waits
-- for a row, so it cannot deadlock. A row that it passes over comes back untouched.
WITH due AS (
    SELECT session.handle
    FROM unnest((SELECT $1), (SELECT $3), (SELECT $4)) AS asked (handle, guard, now), LATERAL (
        SELECT handle FROM hallpass_sessions_v1
        WHERE handle = asked.handle AND guard = asked.guard AND NOT sealed
            AND active < asked.now AND asked.now < least(active::numeric + idle, until)
        FOR UPDATE SKIP LOCKED
    ) AS session
    -- A touch lost in a crash costs a moment of idle time, so it waits for no disk and no standby.
    WHERE (SELECT set_config('synchronous_commit', 'off', true)) IS NOT NULL
), touched AS (
    UPDATE hallpass_sessions_v1 SET active = $4[array_position($1, handle)]
    WHERE handle = ANY (ARRAY(SELECT handle FROM due))
    RETURNING *
), found AS (
    SELECT * FROM touched
    UNION ALL
    SELECT * FROM hallpass_sessions_v1
    WHERE handle = ANY (ARRAY(SELECT unnest((SELECT $1)) EXCEPT SELECT handle FROM touched))
)
SELECT handle, owner, sealed, guard, revision, writes, active, idle, until, body,
    CASE WHEN $2 THEN keys END AS keys, CASE WHEN $2 THEN vals END AS vals
FROM found
