-- What each license adds to the owner's figures: a JSON list of [kind, day, tier, currency, amount].
ALTER TABLE listing ADD COLUMN events TEXT NOT NULL DEFAULT '[]';

-- Customers who may have no license, and whom `listing` then cannot find. A row may outlive that, so it is confirmed.
CREATE TABLE unlicensed (customer_id TEXT PRIMARY KEY);

CREATE INDEX queue_transfers ON queue (seq) WHERE search LIKE 'transferred %';
