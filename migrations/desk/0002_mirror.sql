-- What only a desk holds. SQLite only.

-- Changes made here that the server has not confirmed. Each row is also the change's audit entry until then,
-- so this is a hash-chained log of the same shape as `commits`.
CREATE TABLE outbox (
    seq INTEGER PRIMARY KEY,
    hash TEXT NOT NULL,
    command_id TEXT NOT NULL UNIQUE,
    batch_id TEXT,
    license_id TEXT,
    search TEXT NOT NULL,
    body TEXT NOT NULL,
    -- The server's answer to the push, until the next pull settles it.
    outcome TEXT
);
CREATE INDEX outbox_by_license ON outbox (license_id);
CREATE INDEX outbox_by_batch ON outbox (batch_id) WHERE batch_id IS NOT NULL;
INSERT INTO heads VALUES ('outbox', 0, '');

-- Changes that the server refused, or once had and lost. They stay until a person retries or discards them.
CREATE TABLE review (
    n INTEGER PRIMARY KEY,
    command_id TEXT NOT NULL UNIQUE,
    error TEXT NOT NULL,
    body TEXT NOT NULL
);

-- What lists filter, sort and search by, rewritten whenever a license or anything that it shows changes.
CREATE TABLE listing (
    n INTEGER PRIMARY KEY,
    license_id TEXT NOT NULL UNIQUE,
    tier TEXT NOT NULL,
    state TEXT NOT NULL,
    expires_at INTEGER NOT NULL,
    lapses_at INTEGER NOT NULL,
    sites INTEGER NOT NULL,
    over_limit INTEGER NOT NULL,
    active_at INTEGER NOT NULL,
    -- Product add-ons as JSON, from code to the time at which each ends.
    add_ons TEXT,
    name TEXT NOT NULL,
    haystack TEXT NOT NULL
);
-- Each order's index carries every filter column, so that a filter which matches little never reads the table.
CREATE INDEX listing_by_name ON listing (name, n, tier, state, expires_at, lapses_at, sites, over_limit, active_at, add_ons);
CREATE INDEX listing_by_tier ON listing (tier, n, state, expires_at, lapses_at, sites, over_limit, active_at, add_ons);
CREATE INDEX listing_by_expiry ON listing (expires_at, n, tier, state, lapses_at, sites, over_limit, active_at, add_ons);
-- For filters that may match next to nothing.
CREATE INDEX listing_unused ON listing (n) WHERE sites = 0;
CREATE INDEX listing_over_limit ON listing (n) WHERE over_limit > 0;
CREATE INDEX listing_stopped ON listing (state) WHERE state <> 'active';
CREATE INDEX listing_by_activity ON listing (active_at);
CREATE INDEX listing_by_grace ON listing (lapses_at - expires_at) WHERE lapses_at > expires_at;

-- Which rows hold which trigrams. Positions are left out to keep it small; a match is confirmed on `haystack`.
CREATE VIRTUAL TABLE listing_search USING fts5 (
    haystack, content = 'listing', content_rowid = 'n', tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0
);
-- New rows are indexed by whoever adds them, many at a time: FTS5 writes a segment for each statement.
CREATE TRIGGER listing_removed AFTER DELETE ON listing BEGIN
    INSERT INTO listing_search (listing_search, rowid, haystack) VALUES ('delete', old.n, old.haystack);
END;
CREATE TRIGGER listing_changed AFTER UPDATE OF haystack ON listing WHEN old.haystack <> new.haystack BEGIN
    INSERT INTO listing_search (listing_search, rowid, haystack) VALUES ('delete', old.n, old.haystack);
    INSERT INTO listing_search (rowid, haystack) VALUES (new.n, new.haystack);
END;

-- The keys that the server last found in use from unusually many places.
CREATE TABLE spreads (license_id TEXT PRIMARY KEY, body TEXT NOT NULL);
