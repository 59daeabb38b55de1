/** Fields as values: how a column spells its numbers, dates and booleans. Nothing here needs a model. */
package dev.eof.adaptor.csv.spelling;
