-- What the server keeps for sales and their mail. This runs unchanged on SQLite and PostgreSQL.

-- The program makes records of these rows, and leaves the table empty.
ALTER TABLE orders RENAME TO format1_orders;

-- A payment provider's events that cannot be applied yet, under the id of their sale.
CREATE TABLE unmatched_events (
    id TEXT PRIMARY KEY,
    sale TEXT NOT NULL,
    -- Null where it needs nobody's attention.
    problem TEXT,
    at BIGINT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX unmatched_events_by_sale ON unmatched_events (sale);

-- Each webhook has a lane of its own, and so has the mail that somebody is waiting for.
ALTER TABLE deliveries ADD COLUMN lane TEXT NOT NULL DEFAULT '';
UPDATE deliveries SET lane = substr(payload, 1, 36) WHERE channel = 'webhook';
DROP INDEX deliveries_by_due;
CREATE INDEX deliveries_by_lane ON deliveries (channel, state, lane, due_at);
