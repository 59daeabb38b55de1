/** Inserts, updates and deletes rows, and draws new keys. */
package dev.eof.adaptor.jdbc.write;
