-- docs/database.md describes every table. A released migration is never edited.

CREATE TABLE campaigns (
    id          INTEGER PRIMARY KEY,
    uid         TEXT NOT NULL UNIQUE,
    plan        TEXT NOT NULL,
    source      TEXT NOT NULL,
    settings    TEXT NOT NULL,
    shard_index INTEGER NOT NULL,
    shard_count INTEGER NOT NULL,
    state       TEXT NOT NULL,
    started_at  TEXT NOT NULL,
    seconds     REAL NOT NULL DEFAULT 0,
    checkpoint  INTEGER NOT NULL DEFAULT 0,
    generated   INTEGER NOT NULL DEFAULT 0,
    ignored     INTEGER NOT NULL DEFAULT 0,
    pruned      INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE compilers (
    id       INTEGER PRIMARY KEY,
    name     TEXT NOT NULL,
    release  TEXT NOT NULL,
    version  TEXT NOT NULL,
    edition  TEXT NOT NULL,
    borrowck TEXT NOT NULL,
    image    TEXT NOT NULL,
    UNIQUE (name, version, borrowck, image)
) STRICT;

CREATE TABLE campaign_compilers (
    campaign_id INTEGER NOT NULL REFERENCES campaigns,
    position    INTEGER NOT NULL,
    compiler_id INTEGER NOT NULL REFERENCES compilers,
    PRIMARY KEY (campaign_id, position)
) STRICT, WITHOUT ROWID;

CREATE TABLE tallies (
    campaign_id INTEGER NOT NULL REFERENCES campaigns,
    position    INTEGER NOT NULL,
    category    TEXT NOT NULL,
    name        TEXT NOT NULL,
    count       INTEGER NOT NULL,
    PRIMARY KEY (campaign_id, position, category, name)
) STRICT, WITHOUT ROWID;

CREATE TABLE findings (
    id        TEXT PRIMARY KEY,
    kind      TEXT NOT NULL,
    bucket    TEXT NOT NULL,
    signature TEXT NOT NULL,
    title     TEXT NOT NULL,
    state     TEXT NOT NULL DEFAULT 'new'
) STRICT;

CREATE TABLE sightings (
    finding_id  TEXT NOT NULL REFERENCES findings,
    campaign_id INTEGER NOT NULL REFERENCES campaigns,
    count       INTEGER NOT NULL,
    PRIMARY KEY (finding_id, campaign_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE sighting_compilers (
    finding_id  TEXT NOT NULL REFERENCES findings,
    campaign_id INTEGER NOT NULL REFERENCES campaigns,
    compiler_id INTEGER NOT NULL REFERENCES compilers,
    PRIMARY KEY (finding_id, campaign_id, compiler_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE cases (
    id         INTEGER PRIMARY KEY,
    finding_id TEXT NOT NULL REFERENCES findings,
    size       INTEGER NOT NULL,
    rust       TEXT NOT NULL,
    fr         TEXT,
    elaborated TEXT,
    experiment TEXT,
    permanent  INTEGER NOT NULL,
    UNIQUE (finding_id, size, rust)
) STRICT;

CREATE INDEX evictable_cases ON cases (finding_id) WHERE NOT permanent;

CREATE TABLE verdicts (
    case_id     INTEGER NOT NULL REFERENCES cases ON DELETE CASCADE,
    compiler_id INTEGER NOT NULL REFERENCES compilers,
    verdict     TEXT NOT NULL,
    codes       TEXT NOT NULL,
    message     TEXT,
    PRIMARY KEY (case_id, compiler_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE reference_verdicts (
    case_id   INTEGER NOT NULL REFERENCES cases ON DELETE CASCADE,
    reference TEXT NOT NULL,
    verdict   TEXT NOT NULL,
    reason    TEXT,
    PRIMARY KEY (case_id, reference)
) STRICT, WITHOUT ROWID;
