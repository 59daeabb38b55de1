-- A market, with what old MySQL schemas gather: unsigned keys, zero dates, durations, sets and a table without transactions.
SET sql_mode = '';
CREATE TABLE district (code CHAR(5) PRIMARY KEY, `name` VARCHAR(30) NOT NULL DEFAULT '', founded YEAR, centre POINT);
CREATE TABLE stall (
  id BIGINT UNSIGNED AUTO_INCREMENT PRIMARY KEY, title VARCHAR(30) NOT NULL, district_code CHAR(5), state TINYINT(1) NOT NULL,
  covered BOOLEAN NOT NULL DEFAULT TRUE, days SET('mon', 'wed', 'sat'), size ENUM('small', 'large') NOT NULL DEFAULT 'small',
  flags BIT(6), extras JSON, offers INT NOT NULL DEFAULT 0, loud VARCHAR(30) AS (UPPER(title)) STORED,
  changed TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3),
  FOREIGN KEY (district_code) REFERENCES district (code) ON DELETE SET NULL ON UPDATE CASCADE);
CREATE TABLE offer (
  token VARCHAR(40) NOT NULL DEFAULT (CONCAT('o-', UUID())) PRIMARY KEY, `desc` VARCHAR(20), stall_id BIGINT UNSIGNED NOT NULL,
  price DECIMAL(7, 2) UNSIGNED NOT NULL DEFAULT 1.50, weight FLOAT, code VARCHAR(24) NOT NULL,
  FOREIGN KEY (stall_id) REFERENCES stall (id) ON DELETE CASCADE);
CREATE TABLE shift (
  number INT(5) UNSIGNED ZEROFILL AUTO_INCREMENT, stall_id BIGINT UNSIGNED NOT NULL, keeper VARCHAR(20) CHARACTER SET latin1,
  worked TIME, badge BINARY(4), PRIMARY KEY (number, stall_id), FOREIGN KEY (stall_id) REFERENCES stall (id));
CREATE TABLE visitor (id MEDIUMINT AUTO_INCREMENT PRIMARY KEY, nick VARCHAR(20), born DATE) ENGINE = MyISAM;
CREATE TABLE gate_count (seen DATETIME, people INT);
CREATE TRIGGER coded BEFORE INSERT ON offer FOR EACH ROW SET NEW.code = CONCAT('S', NEW.stall_id);
CREATE TRIGGER counted AFTER INSERT ON offer FOR EACH ROW UPDATE stall SET offers = offers + 1 WHERE id = NEW.stall_id;
CREATE TRIGGER uncounted AFTER DELETE ON offer FOR EACH ROW UPDATE stall SET offers = offers - 1 WHERE id = OLD.stall_id;
INSERT INTO district VALUES ('QUAY', 'Quayside', 1987, POINT(3, 4));
INSERT INTO stall (title, district_code, state, days, flags, extras) VALUES ('Cheese', 'QUAY', 2, 'sat,mon', b'101', '{"b":1,"a":[2]}');
INSERT INTO offer (`desc`, stall_id, weight, code) VALUES ('Brie', 1, 0.25, '');
INSERT INTO shift (stall_id, keeper, worked, badge) VALUES (1, 'Early', '07:30:00', x'01020304'), (1, 'Fair', '31:15:00', NULL);
INSERT INTO visitor (nick, born) VALUES ('first', '1990-04-02'), ('second', '0000-00-00');
