-- The table of hallpass-postgres, layout version 1. Times are microseconds since the Unix epoch.
CREATE TABLE IF NOT EXISTS hallpass_sessions_v1 (
    handle   bytea    PRIMARY KEY,
    owner    bytea,
    sealed   boolean  NOT NULL,
    guard    bytea    NOT NULL,
    revision bigint   NOT NULL,
    writes   bigint   NOT NULL,
    active   bigint   NOT NULL,
    idle     bigint   NOT NULL,
    until    bigint   NOT NULL,
    -- The earliest that the row can expire. A touch leaves it, and so every index, alone.
    sweep_at bigint   NOT NULL,
    body     bytea    NOT NULL,
    -- Bytes, because text and jsonb cannot hold every string.
    keys     bytea[]  NOT NULL,
    vals     bytea[]  NOT NULL,
    recent   bigint[] NOT NULL DEFAULT '{}'
) WITH (fillfactor = 80);

CREATE INDEX IF NOT EXISTS hallpass_sessions_v1_owner
    ON hallpass_sessions_v1 (owner) WHERE owner IS NOT NULL;

CREATE INDEX IF NOT EXISTS hallpass_sessions_v1_sweep_at ON hallpass_sessions_v1 (sweep_at);
