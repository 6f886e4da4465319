-- Mirrors Update::apply, on a row that is locked. $12 is whether the data is replaced.
UPDATE hallpass_sessions_v1
SET owner = $2, sealed = $3, guard = $4, revision = $5, active = greatest(active, $6), idle = $7,
    until = $8, body = $9, sweep_at = least(sweep_at, $6 + $7, $8),
    keys = CASE WHEN $12 THEN $10 ELSE keys END, vals = CASE WHEN $12 THEN $11 ELSE vals END
WHERE handle = $1
