-- No statement here rewrites a table. postgresql-2.sql makes the same changes.

-- The document with a session's wording. It is null with no language, and in the rows of format 1, whose instrument
-- document holds the wording.
ALTER TABLE sessions ADD COLUMN wording_version TEXT REFERENCES documents;

-- The predicted sum that was reported.
ALTER TABLE session_events ADD COLUMN sum_value REAL;
ALTER TABLE session_events ADD COLUMN sum_sd REAL;
ALTER TABLE session_events ADD COLUMN sum_low REAL;
ALTER TABLE session_events ADD COLUMN sum_high REAL;
ALTER TABLE session_events ADD COLUMN sum_method TEXT;

-- JSON: the sum, scales, missing items, MAP, WLE and standings in norms that were reported.
ALTER TABLE session_events ADD COLUMN final_scores TEXT;

-- A server fills that column for the sessions of format 1, in order of their ids, and then deletes this row.
INSERT INTO settings (name, value) SELECT 'final_scores_stored_up_to', '' WHERE EXISTS (SELECT 1 FROM sessions);

-- The hashes of the start requests whose sessions were erased, so that a late retry cannot bring one back.
CREATE TABLE tombstones (
  hash TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

-- A hash of the request, kept for some minutes so that a retry gets the same record.
ALTER TABLE erasures ADD COLUMN retry_key TEXT;
CREATE INDEX erasures_by_retry_key ON erasures (retry_key) WHERE retry_key IS NOT NULL;
