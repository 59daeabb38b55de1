/** What a migration plans for tables and columns, and the means to edit the SQL that defines them. */
package dev.eof.adaptor.jdbc.alter;
