-- Running totals of `listing`, so that the overview and the owner's figures do not read every license.
-- They hold the rows up to `totalled.n`. Newer rows join when the desk is idle, so an import pays nothing for them.
-- Read the two views, which add those rows.

CREATE TABLE totalled (n INTEGER NOT NULL);
INSERT INTO totalled VALUES (0);

-- The columns mean what they mean in `listing`, but `sites` and `over_limit` stop at 1.
CREATE TABLE status_totals (
    tier TEXT, state TEXT, expires_at INTEGER, lapses_at INTEGER, sites INTEGER, over_limit INTEGER,
    licenses INTEGER NOT NULL,
    PRIMARY KEY (tier, state, expires_at, lapses_at, sites, over_limit)
) WITHOUT ROWID;

-- `kind`, `tier` and `currency` are JSON.
CREATE TABLE event_totals (
    day INTEGER, kind TEXT, tier TEXT, currency TEXT,
    amount INTEGER NOT NULL,
    events INTEGER NOT NULL,
    PRIMARY KEY (day, kind, tier, currency)
) WITHOUT ROWID;

-- What each row of `listing` adds to them.
CREATE VIEW listed_statuses AS
    SELECT n, tier, state, expires_at, lapses_at, min(sites, 1) AS sites, min(over_limit, 1) AS over_limit FROM listing NOT INDEXED;
CREATE VIEW listed_events AS
    SELECT n, value ->> 1 AS day, value -> 0 AS kind, coalesce(value -> 2, 'null') AS tier,
        coalesce(value -> 3, 'null') AS currency, coalesce(value ->> 4, 0) AS amount
    FROM listing, json_each(listing.events);

CREATE VIEW status_counts AS
    SELECT * FROM status_totals UNION ALL
    SELECT tier, state, expires_at, lapses_at, sites, over_limit, 1 FROM listed_statuses WHERE n > (SELECT n FROM totalled);
CREATE VIEW event_counts AS
    SELECT * FROM event_totals UNION ALL
    SELECT day, kind, tier, currency, amount, 1 FROM listed_events WHERE n > (SELECT n FROM totalled);

-- Inserting here adds a range of rows to the totals, or with a sign of -1 takes it out.
CREATE VIEW totalling (sign, first, last) AS SELECT 0, 0, 0 WHERE 0;
CREATE TRIGGER totalling_rows INSTEAD OF INSERT ON totalling BEGIN
    INSERT INTO status_totals
        SELECT tier, state, expires_at, lapses_at, sites, over_limit, new.sign FROM listed_statuses WHERE n BETWEEN new.first AND new.last
        ON CONFLICT DO UPDATE SET licenses = licenses + excluded.licenses;
    INSERT INTO event_totals
        SELECT day, kind, tier, currency, new.sign * amount, new.sign FROM listed_events WHERE n BETWEEN new.first AND new.last
        ON CONFLICT DO UPDATE SET amount = amount + excluded.amount, events = events + excluded.events;
END;

CREATE TRIGGER listing_untotalled BEFORE UPDATE ON listing WHEN old.n <= (SELECT n FROM totalled)
    AND (old.tier, old.state, old.expires_at, old.lapses_at, old.sites, old.over_limit, old.events)
     <> (new.tier, new.state, new.expires_at, new.lapses_at, new.sites, new.over_limit, new.events)
BEGIN
    INSERT INTO totalling VALUES (-1, old.n, old.n);
END;
CREATE TRIGGER listing_totalled AFTER UPDATE ON listing WHEN old.n <= (SELECT n FROM totalled)
    AND (old.tier, old.state, old.expires_at, old.lapses_at, old.sites, old.over_limit, old.events)
     <> (new.tier, new.state, new.expires_at, new.lapses_at, new.sites, new.over_limit, new.events)
BEGIN
    INSERT INTO totalling VALUES (1, new.n, new.n);
END;
CREATE TRIGGER listing_dropped BEFORE DELETE ON listing WHEN old.n <= (SELECT n FROM totalled) BEGIN
    INSERT INTO totalling VALUES (-1, old.n, old.n);
END;
-- The next new row follows the last one that is left, so the mark must not stay above that.
CREATE TRIGGER listing_shortened AFTER DELETE ON listing WHEN NOT EXISTS (SELECT 1 FROM listing WHERE n > old.n) BEGIN
    UPDATE totalled SET n = min(n, coalesce((SELECT max(n) FROM listing), 0));
END;

-- Counting the dormant needs no row of the table.
DROP INDEX listing_by_activity;
CREATE INDEX listing_by_activity ON listing (active_at, expires_at, state);
