-- The table of hallpass-sqlite, layout version 1. Times are microseconds since the Unix epoch.
CREATE TABLE IF NOT EXISTS hallpass_sessions_v1 (
    handle   BLOB    NOT NULL PRIMARY KEY CHECK (typeof(handle) = 'blob'),
    owner    BLOB,
    sealed   INTEGER NOT NULL,
    guard    BLOB    NOT NULL,
    revision INTEGER NOT NULL,
    writes   INTEGER NOT NULL,
    active   INTEGER NOT NULL,
    idle     INTEGER NOT NULL,
    until    INTEGER NOT NULL,
    -- The earliest that the row can expire. A touch leaves it, and so every index, alone.
    sweep_at INTEGER NOT NULL,
    body     BLOB    NOT NULL,
    recent   BLOB    NOT NULL,
    data     BLOB    NOT NULL
);

CREATE INDEX IF NOT EXISTS hallpass_sessions_v1_owner
    ON hallpass_sessions_v1 (owner) WHERE owner IS NOT NULL;

CREATE INDEX IF NOT EXISTS hallpass_sessions_v1_sweep_at ON hallpass_sessions_v1 (sweep_at);
