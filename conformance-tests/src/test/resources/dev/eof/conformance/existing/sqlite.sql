-- A seed library, with the habits that SQLite allows: loose types, foreign spellings and triggers that update their own row.
CREATE TABLE "seed bank" (
  id UUID PRIMARY KEY DEFAULT (hex(randomblob(4)) || '-0000-4000-8000-' || hex(randomblob(6))),
  "Name" TEXT NOT NULL, opened DATETIME, "order" INT DEFAULT (2 + 3));
CREATE TABLE family (code TEXT PRIMARY KEY COLLATE NOCASE, latin TEXT NOT NULL DEFAULT 'incertae sedis', note TEXT) WITHOUT ROWID;
CREATE TABLE variety (
  id INTEGER PRIMARY KEY AUTOINCREMENT, name VARCHAR(30) NOT NULL, family_code TEXT REFERENCES family ON UPDATE CASCADE,
  hardy BOOLEAN NOT NULL DEFAULT 0, slug TEXT GENERATED ALWAYS AS (lower(name)) VIRTUAL, revision INTEGER NOT NULL DEFAULT 1,
  added TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP, packets INTEGER NOT NULL DEFAULT 0);
CREATE TABLE packet (
  token TEXT PRIMARY KEY NOT NULL DEFAULT (lower(hex(randomblob(8)))), label TEXT,
  variety_id NOT NULL REFERENCES variety ON DELETE CASCADE, bank_id UUID REFERENCES "seed bank" ON DELETE SET NULL,
  grams DECIMAL(6, 2), harvested DATE, photo BLOB);
CREATE TABLE trial (
  variety_id INTEGER NOT NULL REFERENCES variety, season INTEGER NOT NULL DEFAULT (abs(random()) % 1000000000), remark TEXT,
  rate REAL DEFAULT 0.5, PRIMARY KEY (variety_id, season)) STRICT;
CREATE TABLE loan (id INTEGER PRIMARY KEY, borrower TEXT NOT NULL, due DATE, returned BOOLEAN, extra);
CREATE TABLE history (variety_id INTEGER REFERENCES variety ON DELETE CASCADE, what TEXT);
CREATE VIEW shelf AS SELECT name, label FROM variety JOIN packet ON variety_id = variety.id;
CREATE TRIGGER revise AFTER UPDATE OF name ON variety BEGIN
  UPDATE variety SET revision = revision + 1 WHERE id = NEW.id; INSERT INTO history VALUES (NEW.id, 'renamed'); END;
CREATE TRIGGER stock AFTER INSERT ON packet BEGIN UPDATE variety SET packets = packets + 1 WHERE id = NEW.variety_id; END;
CREATE TRIGGER unstock AFTER DELETE ON packet BEGIN UPDATE variety SET packets = packets - 1 WHERE id = OLD.variety_id; END;
INSERT INTO "seed bank" VALUES ('7C1E52AA-03B4-4D6F-8A90-B1C2D3E4F506', 'North', '2019-03-01T09:30:00.000Z', 1);
INSERT INTO family VALUES ('API', 'Apiaceae', 'umbels');
INSERT INTO variety (name, family_code) VALUES ('Lovage', 'API');
INSERT INTO packet VALUES ('a1', 'Top shelf', 1, '7C1E52AA-03B4-4D6F-8A90-B1C2D3E4F506', 12.5, '2023-09-14', x'00ff');
INSERT INTO trial VALUES (1, 2023, 'slow', 0.8);
INSERT INTO loan VALUES (1, 'School', '14/09/2023', 2, 'anything');
