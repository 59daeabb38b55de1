/** What differs in PostgreSQL. */
package dev.eof.adaptor.jdbc.dialect.postgresql;
