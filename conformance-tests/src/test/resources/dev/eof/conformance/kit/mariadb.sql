-- The default collation, which is blind to case, accents and padding.
create table Owner (id integer auto_increment primary key, name varchar(100), score integer, bossid integer);
create table Label (code varchar(40) primary key, name varchar(100) unique);
create table Item (
    id integer primary key, ownerid bigint, labelcode varchar(40), text varchar(100), note mediumtext,
    whole integer, big bigint, price decimal(10, 2), amount decimal(30, 10), anydecimal decimal(20, 4),
    ratio double precision, flag boolean, born date, clock time(3), moment datetime(3),
    stamp datetime(3), anyinstant datetime(3), token char(36), content blob,
    reference char(24), tags json, place json, unmapped integer default 7 not null);
create table Part (
    itemid integer references Item (id), code varchar(40), quantity integer default 0, primary key (itemid, code));
create table `order` (id char(36) primary key, `group` varchar(40), `it's "so"; --` varchar(40), version integer);
