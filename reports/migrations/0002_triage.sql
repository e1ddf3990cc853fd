-- Triage, splitting, rechecks and reduced programs.

ALTER TABLE findings ADD COLUMN reduced TEXT;
ALTER TABLE findings ADD COLUMN parent_id TEXT;

CREATE TABLE triage_events (
    uid          TEXT PRIMARY KEY,
    finding_id   TEXT NOT NULL REFERENCES findings,
    at           TEXT NOT NULL,
    state        TEXT,
    note         TEXT,
    url          TEXT,
    duplicate_of TEXT,
    fixed_in     INTEGER
) STRICT;

CREATE INDEX history ON triage_events (finding_id, at, uid);

CREATE TABLE splits (
    from_id TEXT NOT NULL REFERENCES findings,
    size    INTEGER NOT NULL,
    rust    TEXT NOT NULL,
    to_id   TEXT NOT NULL REFERENCES findings,
    PRIMARY KEY (from_id, size, rust)
) STRICT;

CREATE TABLE rechecks (
    finding_id  TEXT NOT NULL REFERENCES findings,
    at          TEXT NOT NULL,
    compiler_id INTEGER NOT NULL REFERENCES compilers,
    shows       INTEGER NOT NULL,
    PRIMARY KEY (finding_id, at, compiler_id)
) STRICT, WITHOUT ROWID;

-- So that a search by error code need not read every verdict.
CREATE TABLE finding_codes (
    finding_id TEXT NOT NULL REFERENCES findings,
    codes      TEXT NOT NULL,
    PRIMARY KEY (finding_id, codes)
) STRICT, WITHOUT ROWID;

INSERT INTO finding_codes
SELECT DISTINCT finding_id, codes FROM verdicts JOIN cases ON id = case_id WHERE codes <> '';

CREATE TRIGGER note_codes AFTER INSERT ON verdicts WHEN NEW.codes <> ''
BEGIN
    INSERT INTO finding_codes SELECT finding_id, NEW.codes FROM cases WHERE id = NEW.case_id
    ON CONFLICT DO NOTHING;
END;
