-- What keeps a server running and its secrets replaceable. This runs unchanged on SQLite and PostgreSQL.

ALTER TABLE api_tokens ADD COLUMN expires_at BIGINT;
ALTER TABLE api_tokens ADD COLUMN last_used_at BIGINT;

-- After a roll, calls are signed with the former secret too, until that time.
ALTER TABLE webhooks ADD COLUMN former_secret TEXT;
ALTER TABLE webhooks ADD COLUMN former_until BIGINT;

-- So that a restore does not bring them back.
CREATE TABLE removed_webhooks (id TEXT PRIMARY KEY);

-- Each running replica keeps changing its `beat`, which is its clock in milliseconds.
CREATE TABLE replicas (id TEXT PRIMARY KEY, beat BIGINT NOT NULL);
