-- Desks, and what those of format 1 need. This runs unchanged on SQLite and PostgreSQL.

CREATE INDEX licenses_by_arrival ON licenses (added, id);

-- 1 where an admin asked the token's desks to remove their copies.
ALTER TABLE api_tokens ADD COLUMN remove_copy BIGINT NOT NULL DEFAULT 0;

CREATE TABLE desks (id TEXT PRIMARY KEY, body TEXT NOT NULL);

-- Each place that a format-1 desk may be at, by its own count and hash, and the entry of `log` that it has got to.
CREATE TABLE format1_cursors (
    seq BIGINT NOT NULL,
    hash TEXT NOT NULL,
    position BIGINT NOT NULL,
    -- 1 where it is not yet through the entries of `format1_start`.
    starting BIGINT NOT NULL,
    PRIMARY KEY (seq, hash)
);

-- Once the log has lost entries, a new format-1 desk starts with these, which are made from the records.
CREATE TABLE format1_start (seq BIGINT PRIMARY KEY, body TEXT NOT NULL);
