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

-- Why an answer was corrected.
ALTER TABLE session_events ADD COLUMN reason TEXT;

-- `session_ids` gives the order of the tests. The labels, external id and language are the sessions'.
CREATE TABLE visits (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  session_ids TEXT NOT NULL,
  return_url TEXT,
  request_id TEXT,
  request_hash TEXT,
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE INDEX visits_by_tenant ON visits (tenant, id);
CREATE UNIQUE INDEX visits_by_request ON visits (tenant, request_id) WHERE request_id IS NOT NULL;

-- Append-only.
CREATE TABLE visit_events (
  visit_id TEXT NOT NULL REFERENCES visits ON DELETE CASCADE,
  sequence INTEGER NOT NULL,
  kind TEXT NOT NULL,
  caller TEXT NOT NULL,
  occurred_at INTEGER NOT NULL,
  PRIMARY KEY (visit_id, sequence)
) STRICT, WITHOUT ROWID;

ALTER TABLE sessions ADD COLUMN visit_id TEXT REFERENCES visits;
CREATE INDEX sessions_by_visit ON sessions (visit_id) WHERE visit_id IS NOT NULL;

-- The change feed. `place` is a change's position in its tenant's feed, and is given after its commit.
CREATE TABLE changes (
  id INTEGER PRIMARY KEY,
  tenant TEXT NOT NULL,
  place INTEGER,
  kind TEXT NOT NULL,
  session_id TEXT NOT NULL,
  visit_id TEXT,
  instrument_id TEXT NOT NULL,
  revision INTEGER NOT NULL,
  occurred_at INTEGER NOT NULL
) STRICT;

-- The sessions that finished in format 1, in the order in which they did.
INSERT INTO changes (tenant, place, kind, session_id, instrument_id, revision, occurred_at)
SELECT tenant, row_number() OVER (PARTITION BY tenant ORDER BY occurred_at, id), 'finished', id, instrument_id,
  sequence, occurred_at
FROM sessions s JOIN session_events e ON e.session_id = s.id
WHERE finished = 1 AND sequence = (SELECT max(sequence) FROM session_events WHERE session_id = s.id);

CREATE UNIQUE INDEX changes_by_place ON changes (tenant, place) WHERE place IS NOT NULL;
CREATE INDEX changes_without_place ON changes (tenant, id) WHERE place IS NULL;

-- A row to lock while places are given.
CREATE TABLE feeds (
  tenant TEXT PRIMARY KEY,
  turns INTEGER NOT NULL
) STRICT;

-- `delivered` is a place in the feed. `not_before` ends a pause after a failure, or the lease of `holder`.
CREATE TABLE webhooks (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  url TEXT NOT NULL,
  secret TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  delivered INTEGER NOT NULL,
  delivered_at INTEGER,
  failures INTEGER NOT NULL,
  last_error TEXT,
  not_before INTEGER NOT NULL,
  holder TEXT
) STRICT;
