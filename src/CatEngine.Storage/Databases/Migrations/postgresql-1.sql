-- The tables of sqlite-1.sql, which says what each is for. What is sorted is sorted by its bytes, as there.

CREATE TABLE documents (
  version TEXT PRIMARY KEY,
  document TEXT NOT NULL
);

CREATE TABLE registrations (
  tenant TEXT NOT NULL,
  kind TEXT COLLATE "C" NOT NULL,
  id TEXT COLLATE "C" NOT NULL,
  language TEXT COLLATE "C" NOT NULL,
  version TEXT NOT NULL REFERENCES documents,
  caller TEXT NOT NULL,
  registered_at BIGINT NOT NULL,
  PRIMARY KEY (tenant, kind, id, language)
);

CREATE TABLE sessions (
  id TEXT COLLATE "C" PRIMARY KEY,
  tenant TEXT NOT NULL,
  instrument_id TEXT NOT NULL,
  instrument_version TEXT NOT NULL REFERENCES documents,
  preset TEXT,
  design TEXT NOT NULL,
  language TEXT COLLATE "C",
  external_id TEXT,
  labels TEXT,
  request_id TEXT,
  request_hash TEXT,
  created_at BIGINT NOT NULL,
  expires_at BIGINT NOT NULL,
  finished INTEGER NOT NULL
);

CREATE INDEX sessions_by_tenant ON sessions (tenant, id);
CREATE INDEX sessions_by_external_id ON sessions (tenant, external_id, id) WHERE external_id IS NOT NULL;
CREATE UNIQUE INDEX sessions_by_request ON sessions (tenant, request_id) WHERE request_id IS NOT NULL;

CREATE TABLE session_labels (
  tenant TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  session_id TEXT COLLATE "C" NOT NULL,
  PRIMARY KEY (tenant, name, value, session_id)
);

CREATE TABLE session_events (
  session_id TEXT COLLATE "C" NOT NULL REFERENCES sessions ON DELETE CASCADE,
  sequence INTEGER NOT NULL,
  kind TEXT COLLATE "C" NOT NULL,
  item_id TEXT,
  value INTEGER,
  theta DOUBLE PRECISION,
  sem DOUBLE PRECISION,
  next_item_id TEXT,
  stop_reason TEXT,
  above_cut DOUBLE PRECISION,
  caller TEXT NOT NULL,
  occurred_at BIGINT NOT NULL,
  PRIMARY KEY (session_id, sequence)
);

CREATE TABLE erasures (
  tenant TEXT NOT NULL,
  id TEXT COLLATE "C" NOT NULL,
  session_ids TEXT NOT NULL,
  reason TEXT NOT NULL,
  caller TEXT NOT NULL,
  erased_at BIGINT NOT NULL,
  PRIMARY KEY (tenant, id)
);

CREATE TABLE api_keys (
  id TEXT COLLATE "C" PRIMARY KEY,
  tenant TEXT NOT NULL,
  role TEXT NOT NULL,
  name TEXT NOT NULL,
  hash TEXT NOT NULL,
  created_at BIGINT NOT NULL,
  revoked_at BIGINT
);

CREATE TABLE settings (
  name TEXT PRIMARY KEY,
  value TEXT NOT NULL
);
