-- Times are microseconds since 1970-01-01 UTC.

-- Instrument, wording and metric files, by the hash of their content. Never changed or deleted: sessions pin them.
CREATE TABLE documents (
  version TEXT PRIMARY KEY,
  document TEXT NOT NULL
) STRICT;

-- Each tenant's current documents. `language` is empty but for wording.
CREATE TABLE registrations (
  tenant TEXT NOT NULL,
  kind TEXT NOT NULL,
  id TEXT NOT NULL,
  language TEXT NOT NULL,
  version TEXT NOT NULL REFERENCES documents,
  caller TEXT NOT NULL,
  registered_at INTEGER NOT NULL,
  PRIMARY KEY (tenant, kind, id, language)
) STRICT;

-- Ids are UUIDv7, so their order is that of creation. Only `finished` ever changes: it mirrors the last event.
CREATE TABLE sessions (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  instrument_id TEXT NOT NULL,
  instrument_version TEXT NOT NULL REFERENCES documents,
  preset TEXT,
  design TEXT NOT NULL,
  language TEXT,
  external_id TEXT,
  labels TEXT,
  request_id TEXT,
  request_hash TEXT,
  created_at INTEGER NOT NULL,
  finished INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE UNIQUE INDEX sessions_by_request ON sessions (tenant, request_id) WHERE request_id IS NOT NULL;

-- Append-only. The key settles races, and each row holds the outcome that its caller was told.
CREATE TABLE session_events (
  session_id TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
  sequence INTEGER NOT NULL,
  kind TEXT NOT NULL,
  item_id TEXT,
  value INTEGER,
  theta REAL,
  sem REAL,
  next_item_id TEXT,
  stop_reason TEXT,
  caller TEXT NOT NULL,
  occurred_at INTEGER NOT NULL,
  PRIMARY KEY (session_id, sequence)
) STRICT, WITHOUT ROWID;
