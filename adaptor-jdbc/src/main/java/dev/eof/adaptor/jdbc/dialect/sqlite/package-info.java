/** What differs in SQLite. */
package dev.eof.adaptor.jdbc.dialect.sqlite;
