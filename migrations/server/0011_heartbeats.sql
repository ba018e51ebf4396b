-- The latest heartbeat of each machine on a floating seat. This runs unchanged on SQLite and PostgreSQL.

CREATE TABLE heartbeats (
    license_id TEXT NOT NULL,
    machine TEXT NOT NULL,
    heard_at BIGINT NOT NULL,
    due_at BIGINT NOT NULL,
    PRIMARY KEY (license_id, machine)
);
CREATE INDEX heartbeats_by_due ON heartbeats (due_at);
