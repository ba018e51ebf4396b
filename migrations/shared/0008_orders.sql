-- Orders as records. This runs unchanged on SQLite and PostgreSQL.

CREATE TABLE orders (
    license_id TEXT NOT NULL,
    -- The shop and its id.
    id TEXT NOT NULL,
    at BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (license_id, id)
);
CREATE INDEX orders_by_time ON orders (at);

-- What else finds a license, like an order's id or a replaced key. A row may outlive its alias, so a match is confirmed
-- on the records.
CREATE TABLE aliases (digest BIGINT NOT NULL, license_id TEXT NOT NULL, PRIMARY KEY (digest, license_id));
