-- Mirrors Write::apply. $1 handle, $2 id, $3 now, $4 keys, $5 their values or NULLs,
-- $6 the expected key or NULL, $7 its value or NULL, $8 most keys, $9 most bytes, $10 ids to keep,
-- $11 the revision or NULL.
WITH before AS (
    SELECT * FROM hallpass_sessions_v1 WHERE handle = $1 FOR UPDATE
), held AS (
    SELECT k, v FROM before, unnest(keys, vals) AS entry (k, v)
), merged AS (
    SELECT coalesce(array_agg(k), '{}') AS keys, coalesce(array_agg(v), '{}') AS vals,
        count(*) AS count, coalesce(sum(length(k) + length(v)), 0) AS bytes
    FROM (
        SELECT k, v FROM held WHERE k <> ALL ($4)
        UNION ALL
        SELECT k, v FROM unnest($4::bytea[], $5::bytea[]) AS change (k, v) WHERE v IS NOT NULL
    ) AS entries
), verdict AS (
    SELECT CASE
        WHEN $2 = ANY (recent) THEN 'repeat'
        WHEN sealed OR $3 >= least(active::numeric + idle, until) THEN 'gone'
        WHEN revision <> $11 THEN 'conflict'
        WHEN (SELECT v FROM held WHERE k = $6 LIMIT 1) IS DISTINCT FROM $7 THEN 'differs'
        WHEN count > greatest($8, (SELECT count(*) FROM held))
            OR bytes > greatest($9, (SELECT sum(length(k) + length(v)) FROM held)) THEN 'too large'
        ELSE 'applied'
    END AS word
    FROM before, merged
), applied AS (
    UPDATE hallpass_sessions_v1 AS session
    SET keys = merged.keys, vals = merged.vals, writes = (session.writes + 1) % 4294967296,
        recent = ($2::bigint || session.recent)[1:$10]
    FROM merged, verdict
    WHERE handle = $1 AND word = 'applied'
        -- With `off`, a crash would lose a write that was reported done.
        AND set_config('synchronous_commit',
            replace(current_setting('synchronous_commit'), 'off', 'on'), true) IS NOT NULL
)
SELECT word, CASE WHEN word = 'differs' THEN (SELECT v FROM held WHERE k = $6 LIMIT 1) END
FROM verdict
