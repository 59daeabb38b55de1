/** Pieces of SQL text, and the session and statement through which all SQL is sent. */
package dev.eof.adaptor.jdbc.sql;
