-- A commit waits for synchronous standbys only if it wrote to the log, and then for all that was
-- logged before it. This writes a row that nobody ever sees, if there are such standbys.
INSERT INTO hallpass_sessions_v1
    (handle, sealed, guard, revision, writes, active, idle, until, sweep_at, body, keys, vals)
SELECT int4send(pg_backend_pid()), true, '', 0, 0, 0, 0, 0, 0, '', '{}', '{}'
WHERE current_setting('synchronous_standby_names') <> '';
DELETE FROM hallpass_sessions_v1 WHERE handle = int4send(pg_backend_pid())
