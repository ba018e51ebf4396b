-- A desk holds each license's and customer's id as 16 bytes, whatever type the column declares.
-- New bodies of records and entries are blobs too, as `packing.rs` makes them. Those that are text stay readable.

UPDATE customers SET id = unhex(id, '-');
UPDATE licenses SET id = unhex(id, '-'), customer_id = unhex(customer_id, '-');
UPDATE activations SET license_id = unhex(license_id, '-');
UPDATE offline_tokens SET license_id = unhex(license_id, '-');
UPDATE sightings SET license_id = unhex(license_id, '-');
UPDATE listing SET license_id = unhex(license_id, '-');
UPDATE spreads SET license_id = unhex(license_id, '-');
