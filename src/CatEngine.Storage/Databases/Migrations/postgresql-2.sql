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

ALTER TABLE session_events ADD COLUMN reason TEXT;

CREATE TABLE visits (
  id TEXT COLLATE "C" PRIMARY KEY,
  tenant TEXT NOT NULL,
  session_ids TEXT NOT NULL,
  return_url TEXT,
  request_id TEXT,
  request_hash TEXT,
  expires_at BIGINT NOT NULL
);

CREATE INDEX visits_by_tenant ON visits (tenant, id);
CREATE UNIQUE INDEX visits_by_request ON visits (tenant, request_id) WHERE request_id IS NOT NULL;

CREATE TABLE visit_events (
  visit_id TEXT COLLATE "C" NOT NULL REFERENCES visits ON DELETE CASCADE,
  sequence INTEGER NOT NULL,
  kind TEXT NOT NULL,
  caller TEXT NOT NULL,
  occurred_at BIGINT NOT NULL,
  PRIMARY KEY (visit_id, sequence)
);

ALTER TABLE sessions ADD COLUMN visit_id TEXT COLLATE "C" REFERENCES visits;
CREATE INDEX sessions_by_visit ON sessions (visit_id) WHERE visit_id IS NOT NULL;

CREATE TABLE changes (
  id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  tenant TEXT NOT NULL,
  place BIGINT,
  kind TEXT NOT NULL,
  session_id TEXT NOT NULL,
  visit_id TEXT,
  instrument_id TEXT NOT NULL,
  revision INTEGER NOT NULL,
  occurred_at BIGINT NOT NULL
);

INSERT INTO changes (tenant, place, kind, session_id, instrument_id, revision, occurred_at)
SELECT tenant, row_number() OVER (PARTITION BY tenant ORDER BY occurred_at, id), 'finished', id, instrument_id,
  sequence, occurred_at
FROM sessions s JOIN session_events e ON e.session_id = s.id
WHERE finished = 1 AND sequence = (SELECT max(sequence) FROM session_events WHERE session_id = s.id);

CREATE UNIQUE INDEX changes_by_place ON changes (tenant, place) WHERE place IS NOT NULL;
CREATE INDEX changes_without_place ON changes (tenant, id) WHERE place IS NULL;

CREATE TABLE feeds (
  tenant TEXT PRIMARY KEY,
  turns BIGINT NOT NULL
);

CREATE TABLE webhooks (
  id TEXT COLLATE "C" PRIMARY KEY,
  tenant TEXT NOT NULL,
  url TEXT NOT NULL,
  secret TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  delivered BIGINT NOT NULL,
  delivered_at BIGINT,
  failures INTEGER NOT NULL,
  last_error TEXT,
  not_before BIGINT NOT NULL,
  holder TEXT
);
