-- The outbox in the shape of `log`.

DROP INDEX outbox_by_license;
DROP INDEX outbox_by_batch;
ALTER TABLE outbox RENAME TO format1_outbox;

CREATE TABLE queue (
    seq INTEGER PRIMARY KEY,
    hash BLOB NOT NULL,
    proof BLOB NOT NULL,
    routine INTEGER NOT NULL,
    decided_at INTEGER NOT NULL,
    command_id BLOB NOT NULL UNIQUE,
    batch_id BLOB,
    license_id TEXT,
    search TEXT NOT NULL,
    body TEXT NOT NULL,
    -- The server's answer to the push, until the next pull settles it.
    outcome TEXT
);
CREATE INDEX queue_by_license ON queue (license_id);
CREATE INDEX queue_by_batch ON queue (batch_id) WHERE batch_id IS NOT NULL;
