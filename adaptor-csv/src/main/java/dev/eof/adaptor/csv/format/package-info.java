/** Reads and rewrites files as records of text, with no need of a model. */
package dev.eof.adaptor.csv.format;
