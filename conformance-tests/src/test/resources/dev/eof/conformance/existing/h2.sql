-- A ferry line, with domains, arrays, sequences in expressions and a second schema.
CREATE SCHEMA "Crew";
CREATE SEQUENCE ticket_numbers START WITH 700;
CREATE SEQUENCE sailing_numbers START WITH 50 INCREMENT BY 5;
CREATE DOMAIN stamp AS TIMESTAMP(6) DEFAULT LOCALTIMESTAMP ON UPDATE LOCALTIMESTAMP;
CREATE DOMAIN seats AS INT DEFAULT 12 CHECK (VALUE > 0);
CREATE TABLE port (code VARCHAR_IGNORECASE(5) PRIMARY KEY, "name" VARCHAR(30) NOT NULL, tides VARCHAR(12) ARRAY, changed stamp NOT NULL);
CREATE TABLE vessel (
  id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name VARCHAR(30) NOT NULL, capacity seats NOT NULL, decks INT ARRAY,
  kind ENUM('ferry', 'launch') DEFAULT 'ferry', hull INT DEFAULT NEXT VALUE FOR ticket_numbers NOT NULL, fittings JSON,
  shout VARCHAR(30) GENERATED ALWAYS AS (UPPER(name)), home VARCHAR_IGNORECASE(5) REFERENCES port ON DELETE SET NULL);
CREATE TABLE sailing (
  vessel_id BIGINT NOT NULL REFERENCES vessel ON DELETE CASCADE, number INT DEFAULT NEXT VALUE FOR sailing_numbers,
  remark VARCHAR(20), departs TIME WITH TIME ZONE, lasts INTERVAL HOUR TO MINUTE, fare DECFLOAT, PRIMARY KEY (vessel_id, number));
CREATE TABLE ticket (
  code VARCHAR(12) DEFAULT 'T-' || NEXT VALUE FOR ticket_numbers PRIMARY KEY, holder CHAR(10), vessel_id BIGINT, number INT,
  issued TIMESTAMP(3) WITH TIME ZONE DEFAULT CURRENT_TIMESTAMP NOT NULL, notes CLOB,
  FOREIGN KEY (vessel_id, number) REFERENCES sailing);
CREATE TABLE "Crew"."Hand" (
  id UUID DEFAULT RANDOM_UUID() PRIMARY KEY, "user" VARCHAR(20) NOT NULL, rank INT DEFAULT 1 DEFAULT ON NULL, weight REAL,
  vessel_id BIGINT DEFAULT 1 REFERENCES PUBLIC.vessel ON DELETE SET DEFAULT);
CREATE TABLE weather (seen DATE, wind INT);
INSERT INTO port (code, "name", tides) VALUES ('OBN', 'Oban', ARRAY['high, spring', 'low "neap"']);
INSERT INTO vessel (name, decks, fittings, home) VALUES ('Tern', ARRAY[40, 25], JSON '{"radar": true}', 'OBN');
INSERT INTO sailing VALUES (1, 1, 'early', '06:15:00+01', INTERVAL '1:45' HOUR TO MINUTE, 14.5);
INSERT INTO ticket (holder, vessel_id, number, notes) VALUES ('Walker', 1, 1, 'with a dog');
INSERT INTO "Crew"."Hand" ("user", weight) VALUES ('mate', 71.3);
