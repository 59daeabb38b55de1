/** Writes stored values as JSON, for columns that hold documents and for the command-line tool. */
package dev.eof.access.json;
