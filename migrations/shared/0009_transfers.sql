-- A customer's timeline keeps the transfer of a license that is no longer theirs.
CREATE INDEX log_transfers ON log (seq) WHERE search LIKE 'transferred %';
