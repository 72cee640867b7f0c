-- Times are microseconds since 1970-01-01 UTC. postgresql-1.sql has the same tables.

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
  expires_at INTEGER NOT NULL,
  finished INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE INDEX sessions_by_tenant ON sessions (tenant, id);
CREATE INDEX sessions_by_external_id ON sessions (tenant, external_id, id) WHERE external_id IS NOT NULL;
CREATE UNIQUE INDEX sessions_by_request ON sessions (tenant, request_id) WHERE request_id IS NOT NULL;

-- An index into sessions.labels.
CREATE TABLE session_labels (
  tenant TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  session_id TEXT NOT NULL,
  PRIMARY KEY (tenant, name, value, session_id)
) STRICT, WITHOUT ROWID;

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
  above_cut REAL,
  caller TEXT NOT NULL,
  occurred_at INTEGER NOT NULL,
  PRIMARY KEY (session_id, sequence)
) STRICT, WITHOUT ROWID;

-- That sessions were erased, without saying whose they were.
CREATE TABLE erasures (
  tenant TEXT NOT NULL,
  id TEXT NOT NULL,
  session_ids TEXT NOT NULL,
  reason TEXT NOT NULL,
  caller TEXT NOT NULL,
  erased_at INTEGER NOT NULL,
  PRIMARY KEY (tenant, id)
) STRICT;

-- A revoked key's row stays, so that the audit trail can name it and the server stays closed.
CREATE TABLE api_keys (
  id TEXT PRIMARY KEY,
  tenant TEXT NOT NULL,
  role TEXT NOT NULL,
  name TEXT NOT NULL,
  hash TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  revoked_at INTEGER
) STRICT;

CREATE TABLE settings (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
) STRICT;
