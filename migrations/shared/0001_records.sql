-- What a desk's mirror and the server both hold. This runs unchanged on SQLite and PostgreSQL.
-- A record is its JSON body; the other columns only serve look-ups. Times are Unix seconds.
-- A digest is the first eight bytes of a SHA-256, as a signed big-endian number.

CREATE TABLE meta (name TEXT PRIMARY KEY, value TEXT NOT NULL);

-- The end of each log. Every write locks the 'commits' row first, which is what orders all writes.
CREATE TABLE heads (journal TEXT PRIMARY KEY, seq BIGINT NOT NULL, hash TEXT NOT NULL);
INSERT INTO heads VALUES ('commits', 0, '');

CREATE TABLE commits (
    seq BIGINT PRIMARY KEY,
    hash TEXT NOT NULL,
    command_id TEXT NOT NULL UNIQUE,
    batch_id TEXT,
    license_id TEXT,
    search TEXT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX commits_by_license ON commits (license_id, seq);
CREATE INDEX commits_by_batch ON commits (batch_id, seq) WHERE batch_id IS NOT NULL;

-- The few records that every decision needs: settings, products, tiers and signing keys.
CREATE TABLE records (id TEXT PRIMARY KEY, body TEXT NOT NULL);

CREATE TABLE customers (id TEXT PRIMARY KEY, identity_digest BIGINT NOT NULL, body TEXT NOT NULL);
CREATE INDEX customers_by_identity ON customers (identity_digest);

CREATE TABLE licenses (
    id TEXT PRIMARY KEY,
    -- `decide` keeps keys unique. The index cannot: a viewer's mirror holds masked keys, and those repeat.
    key_digest BIGINT NOT NULL,
    customer_id TEXT NOT NULL,
    tier TEXT NOT NULL,
    -- Add-on codes, joined by spaces.
    add_ons TEXT,
    expires_at BIGINT,
    body TEXT NOT NULL
);
CREATE INDEX licenses_by_key ON licenses (key_digest);
CREATE INDEX licenses_by_customer ON licenses (customer_id);
CREATE INDEX licenses_by_tier ON licenses (tier, id);
CREATE INDEX licenses_by_add_ons ON licenses (add_ons) WHERE add_ons IS NOT NULL;

CREATE TABLE activations (
    license_id TEXT NOT NULL,
    site TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (license_id, site)
);

CREATE TABLE offline_tokens (id TEXT PRIMARY KEY, license_id TEXT NOT NULL, body TEXT NOT NULL);
CREATE INDEX offline_tokens_by_license ON offline_tokens (license_id);

-- When the server last heard from each site. This changes too often for the commit log.
CREATE TABLE sightings (
    license_id TEXT NOT NULL,
    site TEXT NOT NULL,
    seen_at BIGINT NOT NULL,
    serial BIGINT NOT NULL,
    PRIMARY KEY (license_id, site)
);
CREATE INDEX sightings_by_serial ON sightings (serial);
