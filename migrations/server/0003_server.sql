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
