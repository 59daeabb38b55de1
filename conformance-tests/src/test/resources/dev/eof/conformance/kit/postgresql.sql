-- Unquoted names, in the database's own collation.
create table owner (id serial primary key, name varchar(100), score integer, bossid integer);
create table label (code varchar(40) primary key, name varchar(100) unique);
create table item (
    id integer primary key, ownerid bigint, labelcode varchar(40), text varchar(100), note text,
    whole integer, big bigint, price decimal(10, 2), amount decimal(30, 10), anydecimal numeric,
    ratio double precision, flag boolean, born date, clock time(3), moment timestamp(3),
    stamp timestamptz, anyinstant timestamp, token uuid, content bytea,
    reference char(24), tags jsonb, place jsonb, unmapped integer default 7 not null);
create table part (
    itemid integer references item (id), code varchar(40), quantity integer default 0, primary key (itemid, code));
create table "order" (id uuid primary key, "group" varchar(40), "it's ""so""; --" varchar(40), version integer);
