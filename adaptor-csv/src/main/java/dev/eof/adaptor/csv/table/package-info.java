/** Reads files as the tables of a model: rows, selects, key indexes and uncommitted changes. */
package dev.eof.adaptor.csv.table;
