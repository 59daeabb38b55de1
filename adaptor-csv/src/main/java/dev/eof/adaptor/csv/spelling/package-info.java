/** Converts between fields and values, as each column spells its numbers, dates and booleans. */
package dev.eof.adaptor.csv.spelling;
