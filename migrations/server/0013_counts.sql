-- How many licenses each tier has, so that no page of the list counts them. This runs unchanged on SQLite and PostgreSQL.

CREATE TABLE license_counts (tier TEXT PRIMARY KEY, licenses BIGINT NOT NULL);
INSERT INTO license_counts SELECT tier, count(*) FROM licenses GROUP BY tier;
