-- The changes of sqlite-2.sql, which says what each is for.

ALTER TABLE sessions ADD COLUMN wording_version TEXT REFERENCES documents;

ALTER TABLE session_events ADD COLUMN sum_value DOUBLE PRECISION;
ALTER TABLE session_events ADD COLUMN sum_sd DOUBLE PRECISION;
ALTER TABLE session_events ADD COLUMN sum_low DOUBLE PRECISION;
ALTER TABLE session_events ADD COLUMN sum_high DOUBLE PRECISION;
ALTER TABLE session_events ADD COLUMN sum_method TEXT;

ALTER TABLE session_events ADD COLUMN final_scores TEXT;

INSERT INTO settings (name, value) SELECT 'final_scores_stored_up_to', '' WHERE EXISTS (SELECT 1 FROM sessions);

CREATE TABLE tombstones (
  hash TEXT PRIMARY KEY
);

ALTER TABLE erasures ADD COLUMN retry_key TEXT;
CREATE INDEX erasures_by_retry_key ON erasures (retry_key) WHERE retry_key IS NOT NULL;
