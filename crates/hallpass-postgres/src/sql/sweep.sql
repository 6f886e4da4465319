-- Deletes the expired among a batch of due rows, and puts off the rest. $1 now, $2 batch size.
WITH due AS (
    SELECT handle, least(active::numeric + idle, until) AS expires FROM hallpass_sessions_v1
    WHERE sweep_at <= $1 ORDER BY sweep_at LIMIT $2 FOR UPDATE SKIP LOCKED
), deleted AS (
    DELETE FROM hallpass_sessions_v1 AS session USING due
    WHERE session.handle = due.handle AND expires <= $1
), put_off AS (
    UPDATE hallpass_sessions_v1 AS session SET sweep_at = expires FROM due
    WHERE session.handle = due.handle AND expires > $1
)
-- Waiting for a synchronous standby would keep the live rows of the batch locked.
SELECT count(*), set_config('synchronous_commit', 'off', true) FROM due
