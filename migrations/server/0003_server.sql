-- What only the server holds. This runs unchanged on SQLite and PostgreSQL.

CREATE TABLE api_tokens (
    id TEXT PRIMARY KEY,
    -- SHA-256 of the token, which itself is shown once and never stored.
    digest TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT
);

-- The answer to each pushed command that left no commit. A commit is its own receipt.
CREATE TABLE receipts (command_id TEXT PRIMARY KEY, outcome TEXT NOT NULL);

-- For finding who is due a reminder.
CREATE INDEX licenses_by_expiry ON licenses (expires_at, id);

-- Replies to writes that came with an Idempotency-Key, for answering a repeat.
CREATE TABLE replies (
    token_id TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    request_digest TEXT NOT NULL,
    status BIGINT NOT NULL,
    body TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (token_id, idempotency_key)
);
CREATE INDEX replies_by_age ON replies (created_at);

CREATE TABLE orders (id TEXT PRIMARY KEY, body TEXT NOT NULL);

-- A package's bytes are in the object store, under their SHA-256.
CREATE TABLE releases (product TEXT NOT NULL, version TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (product, version));

CREATE TABLE meters (
    license_id TEXT NOT NULL,
    meter TEXT NOT NULL,
    -- 0 for a quota that never starts anew.
    window_start BIGINT NOT NULL,
    used BIGINT NOT NULL,
    keep_until BIGINT,
    PRIMARY KEY (license_id, meter, window_start)
);

-- The validation log. A row for each attempt would cost more than answering it, so a row holds the attempts of one
-- second on one share of the licenses, a line each. A license's attempts are found by reading its share.
CREATE TABLE attempts (
    -- How many attempts had been logged with this row's last.
    serial BIGINT PRIMARY KEY,
    share BIGINT NOT NULL,
    logged_at BIGINT NOT NULL,
    lines TEXT NOT NULL
);
CREATE INDEX attempts_by_share ON attempts (share, serial);

CREATE TABLE webhooks (id TEXT PRIMARY KEY, url TEXT NOT NULL, secret TEXT NOT NULL, created_at BIGINT NOT NULL);

-- The queue of mail and webhook calls, and afterwards their log.
CREATE TABLE deliveries (
    id TEXT PRIMARY KEY,
    -- What makes two notices the same one, so that replicas queue it once.
    occasion TEXT NOT NULL UNIQUE,
    channel TEXT NOT NULL,
    state TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    -- What the log shows, and what is sent.
    body TEXT NOT NULL,
    payload TEXT NOT NULL
);
CREATE INDEX deliveries_by_due ON deliveries (channel, state, due_at);
