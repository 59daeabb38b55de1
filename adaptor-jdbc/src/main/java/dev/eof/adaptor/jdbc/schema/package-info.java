/** Creates tables, indexes, keys and sequences, and loads rows in bulk. */
package dev.eof.adaptor.jdbc.schema;
