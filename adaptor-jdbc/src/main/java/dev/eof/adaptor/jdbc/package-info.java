/** The adaptor for SQL databases, with its provider and the list of the databases that it knows. */
package dev.eof.adaptor.jdbc;
