-- Version 1. The views are the interface; the stored_ tables are tieout's own.
-- Amounts are exact decimal text. A `number` in a view is a float, for sorting and charts.

CREATE TABLE stored_state (settled INTEGER NOT NULL);
INSERT INTO stored_state VALUES (1);

CREATE TABLE stored_files (
    id INTEGER PRIMARY KEY,
    sha256 TEXT NOT NULL UNIQUE,
    path TEXT NOT NULL,
    format TEXT NOT NULL,
    modified REAL NOT NULL,
    read_by TEXT NOT NULL
);

-- The filing or Form 1 as it was read, so that it can be matched and tied out when its file is gone.
CREATE TABLE stored_snapshots (
    file INTEGER PRIMARY KEY REFERENCES stored_files,
    data BLOB NOT NULL
);

CREATE TABLE stored_failures (
    path TEXT PRIMARY KEY,
    sha256 TEXT,
    cause TEXT NOT NULL,
    reason TEXT NOT NULL,
    read_by TEXT NOT NULL,
    timeout REAL NOT NULL
);

CREATE TABLE stored_form1s (
    file INTEGER PRIMARY KEY REFERENCES stored_files,
    respondent TEXT,
    year INTEGER,
    company_id TEXT,
    former_name TEXT,
    published TEXT NOT NULL
);

-- What manifests said: the fields of one filing's identity, and a utility's former names. Both are JSON.
CREATE TABLE stored_corrections (sha256 TEXT PRIMARY KEY, fields TEXT NOT NULL);
CREATE TABLE stored_names (utility TEXT PRIMARY KEY, former_names TEXT NOT NULL);

CREATE TABLE stored_filings (
    file INTEGER PRIMARY KEY REFERENCES stored_files,
    printed_identity TEXT NOT NULL,
    correction_marks INTEGER NOT NULL,
    utility TEXT,
    tariff TEXT,
    rate_year INTEGER,
    data_year INTEGER,
    basis TEXT,
    filed_on TEXT,
    filed_as TEXT,
    superseded_by INTEGER REFERENCES stored_files,
    superseded_because TEXT
);

CREATE TABLE stored_reviews (
    file INTEGER PRIMARY KEY REFERENCES stored_files,
    made_from TEXT NOT NULL,
    form1 INTEGER REFERENCES stored_files,
    target TEXT,
    target_value TEXT,
    findings INTEGER NOT NULL,
    agrees INTEGER NOT NULL,
    explained INTEGER NOT NULL,
    differs INTEGER NOT NULL,
    input INTEGER NOT NULL,
    unchecked INTEGER NOT NULL,
    unreadable INTEGER NOT NULL
);

CREATE TABLE stored_cells (
    file INTEGER NOT NULL REFERENCES stored_files,
    position INTEGER NOT NULL,
    address TEXT NOT NULL,
    exhibit TEXT NOT NULL,
    table_number INTEGER NOT NULL,
    row_number INTEGER NOT NULL,
    line TEXT,
    column_name TEXT NOT NULL,
    heading TEXT NOT NULL,
    section TEXT NOT NULL,
    label TEXT NOT NULL,
    printed TEXT NOT NULL,
    value TEXT,
    scale TEXT,
    status TEXT NOT NULL,
    formula TEXT,
    origin TEXT,
    recomputed TEXT,
    reason TEXT,
    repair TEXT,
    damaged INTEGER NOT NULL,
    text_line INTEGER,
    page INTEGER,
    box TEXT,
    sheet TEXT,
    sheet_cell TEXT,
    PRIMARY KEY (file, position)
);

CREATE TABLE stored_findings (
    file INTEGER NOT NULL REFERENCES stored_files,
    rank INTEGER NOT NULL,
    id TEXT NOT NULL,
    code TEXT NOT NULL,
    kind TEXT NOT NULL,
    message TEXT NOT NULL,
    address TEXT,
    source TEXT,
    filed TEXT,
    expected TEXT,
    formula TEXT,
    reading TEXT,
    related TEXT NOT NULL,
    effect TEXT,
    effect_reason TEXT,
    PRIMARY KEY (file, rank)
);

CREATE TABLE stored_ties (
    file INTEGER NOT NULL REFERENCES stored_files,
    rank INTEGER NOT NULL,
    position INTEGER NOT NULL,
    citation TEXT NOT NULL,
    form1_value TEXT,
    evidence TEXT NOT NULL,
    status TEXT NOT NULL,
    gap TEXT,
    reason TEXT,
    PRIMARY KEY (file, rank)
);

-- All that follows is worked out from the above, and is made again when `made_from` no longer holds.
CREATE TABLE stored_matches (
    old INTEGER NOT NULL REFERENCES stored_files,
    new INTEGER NOT NULL REFERENCES stored_files,
    made_from TEXT NOT NULL,
    links BLOB NOT NULL,
    PRIMARY KEY (old, new)
);

CREATE TABLE stored_tariffs (key TEXT PRIMARY KEY, made_from TEXT NOT NULL, files TEXT NOT NULL);

CREATE TABLE stored_series (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    tariff TEXT NOT NULL,
    label TEXT NOT NULL
);
CREATE INDEX stored_series_by_tariff ON stored_series (tariff);
CREATE INDEX stored_series_by_name ON stored_series (name);

-- Every wording that a series has had, evened out for searching.
CREATE TABLE stored_labels (
    words TEXT NOT NULL,
    tariff TEXT NOT NULL,
    series INTEGER NOT NULL REFERENCES stored_series,
    PRIMARY KEY (words, tariff, series)
) WITHOUT ROWID;
CREATE INDEX stored_labels_by_tariff ON stored_labels (tariff);

CREATE TABLE stored_points (
    series INTEGER NOT NULL REFERENCES stored_series,
    step INTEGER NOT NULL,
    file INTEGER NOT NULL REFERENCES stored_files,
    position INTEGER NOT NULL,
    negated INTEGER NOT NULL,
    note TEXT,
    PRIMARY KEY (series, step)
) WITHOUT ROWID;

CREATE VIEW filings AS
SELECT
    f.sha256, f.path, f.format, g.utility, g.tariff, g.rate_year, g.data_year, g.basis, g.filed_on, g.filed_as,
    g.superseded_by IS NULL AS current,
    (SELECT sha256 FROM stored_files WHERE id = g.superseded_by) AS superseded_by,
    g.superseded_because,
    (SELECT sha256 FROM stored_files WHERE id = r.form1) AS form1,
    r.target, r.target_value, r.findings,
    r.agrees + r.explained + r.differs + r.input + r.unchecked + r.unreadable AS cells,
    r.agrees, r.explained, r.differs, r.input, r.unchecked, r.unreadable, f.read_by
FROM stored_filings g
JOIN stored_files f ON f.id = g.file
JOIN stored_reviews r ON r.file = g.file;

CREATE VIEW cells AS
SELECT
    f.sha256, f.path, g.utility, g.tariff, g.rate_year, g.basis, g.superseded_by IS NULL AS current,
    c.position, c.address, c.exhibit, c.table_number, c.row_number, c.line, c.column_name, c.heading, c.section,
    c.label, c.printed, c.value, CAST(c.value AS REAL) AS number, c.scale,
    c.status, c.formula, c.origin, c.recomputed, c.reason, c.repair, c.damaged,
    c.text_line, c.page, c.box, c.sheet, c.sheet_cell
FROM stored_cells c
JOIN stored_files f ON f.id = c.file
JOIN stored_filings g ON g.file = c.file;

CREATE VIEW findings AS
SELECT
    f.sha256, f.path, g.utility, g.tariff, g.rate_year, g.basis, g.superseded_by IS NULL AS current,
    n.rank, n.id, n.code, n.kind, n.message, n.address, n.source, n.filed, n.expected, n.formula, n.reading,
    n.related, n.effect, CAST(n.effect AS REAL) AS number, n.effect_reason
FROM stored_findings n
JOIN stored_files f ON f.id = n.file
JOIN stored_filings g ON g.file = n.file;

CREATE VIEW ties AS
SELECT
    f.sha256, f.path, g.utility, g.tariff, g.rate_year, g.basis, g.superseded_by IS NULL AS current,
    t.rank, c.address, c.label, c.value, t.citation, t.form1_value, t.evidence, t.status, t.gap, t.reason
FROM stored_ties t
JOIN stored_cells c ON c.file = t.file AND c.position = t.position
JOIN stored_files f ON f.id = t.file
JOIN stored_filings g ON g.file = t.file;

CREATE VIEW history AS
SELECT
    s.name AS series, s.label AS series_label, g.utility, g.tariff, p.step, g.rate_year, g.data_year, g.basis,
    CASE
        WHEN NOT p.negated OR CAST(c.value AS REAL) = 0 THEN c.value
        WHEN c.value LIKE '-%' THEN substr(c.value, 2)
        ELSE '-' || c.value
    END AS value,
    CAST(c.value AS REAL) * (1 - 2 * p.negated) + 0.0 AS number,
    c.printed, c.scale, c.status, c.damaged, p.note, c.label, c.section, c.exhibit, c.column_name,
    c.heading, c.address, f.sha256, f.path, c.position, c.text_line, c.page, c.box, c.sheet, c.sheet_cell
FROM stored_series s
JOIN stored_points p ON p.series = s.id
JOIN stored_cells c ON c.file = p.file AND c.position = p.position
JOIN stored_files f ON f.id = p.file
JOIN stored_filings g ON g.file = p.file;

CREATE VIEW form1s AS
SELECT f.sha256, f.path, f.format, o.respondent, o.company_id, o.year, o.published, f.read_by
FROM stored_form1s o
JOIN stored_files f ON f.id = o.file;

CREATE VIEW failures AS
SELECT path, sha256, cause, reason, read_by FROM stored_failures WHERE cause != 'ignored';
