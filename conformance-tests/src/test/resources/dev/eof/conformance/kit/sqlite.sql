-- SQLite's decimals are doubles, so the wide ones are text.
create table owner (id integer primary key autoincrement, name varchar(100), score integer, bossid integer);
create table label (code varchar(40) primary key, name varchar(100) unique);
create table item (
    id integer primary key, ownerid bigint, labelcode varchar(40), text varchar(100) collate nocase, note text,
    whole integer, big bigint, price decimal(10, 2), amount text, anydecimal numeric,
    ratio double precision, flag boolean, born date, clock time(3), moment datetime(3),
    stamp timestamp, anyinstant timestamp, token text, content blob,
    reference char(24), tags text, place text, unmapped integer default 7 not null);
create table part (
    itemid integer references item (id), code varchar(40), quantity integer default 0, primary key (itemid, code));
create table "order" (id text primary key, "group" varchar(40), "it's ""so""; --" varchar(40), version integer);
