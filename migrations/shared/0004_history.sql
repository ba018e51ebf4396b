-- A log whose bodies can be erased. This runs unchanged on SQLite and PostgreSQL.
-- The program moves the rows of `format1_commits` over, because that takes hashing, and then drops it.

DROP INDEX commits_by_license;
DROP INDEX commits_by_batch;
ALTER TABLE commits RENAME TO format1_commits;

CREATE TABLE log (
    seq BIGINT PRIMARY KEY,
    hash BYTEA NOT NULL,
    -- The body's salt or, once it is erased or masked, its digest and a checksum.
    proof BYTEA NOT NULL,
    -- 1 for a customer's own activation or deactivation, which is folded away in time.
    routine BIGINT NOT NULL,
    decided_at BIGINT NOT NULL,
    command_id BYTEA NOT NULL UNIQUE,
    batch_id BYTEA,
    license_id TEXT,
    search TEXT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX log_by_license ON log (license_id, seq);
CREATE INDEX log_by_batch ON log (batch_id, seq) WHERE batch_id IS NOT NULL;
CREATE INDEX log_routine ON log (seq) WHERE routine = 1;

-- The hash of the newest entry that is not routine.
ALTER TABLE heads ADD COLUMN chain TEXT NOT NULL DEFAULT '';

-- On the server, how long the log was when the license arrived. An order's license has an id that says nothing of that.
ALTER TABLE licenses ADD COLUMN added BIGINT NOT NULL DEFAULT 0;

-- Records of kinds that a newer release added.
CREATE TABLE newer_records (id TEXT PRIMARY KEY, body TEXT NOT NULL);
