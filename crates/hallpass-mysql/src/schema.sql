-- The tables of hallpass-mysql, layout version 1. Times are microseconds since the Unix epoch.
-- No column is text, so no collation can take two different keys for one.
CREATE TABLE IF NOT EXISTS hallpass_sessions_v1 (
    handle   VARBINARY(18)  NOT NULL PRIMARY KEY,
    owner    VARBINARY(16),
    sealed   TINYINT        NOT NULL,
    guard    VARBINARY(16)  NOT NULL,
    revision BIGINT         NOT NULL,
    writes   BIGINT         NOT NULL,
    active   BIGINT         NOT NULL,
    idle     BIGINT         NOT NULL,
    until    BIGINT         NOT NULL,
    -- The earliest that the row can expire. A touch leaves it, and so every index, alone.
    sweep_at BIGINT         NOT NULL,
    body     MEDIUMBLOB     NOT NULL,
    recent   VARBINARY(128) NOT NULL,
    data     LONGBLOB       NOT NULL,
    INDEX hallpass_sessions_v1_owner (owner),
    INDEX hallpass_sessions_v1_sweep_at (sweep_at)
) ENGINE = InnoDB;

-- One row for each shard that has been used, whose lock stands for the shard's.
CREATE TABLE IF NOT EXISTS hallpass_shards_v1 (
    shard SMALLINT NOT NULL PRIMARY KEY,
    turns BIGINT   NOT NULL
) ENGINE = InnoDB;
