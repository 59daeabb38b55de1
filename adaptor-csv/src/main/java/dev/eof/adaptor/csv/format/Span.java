package dev.eof.adaptor.csv.format;

/** Whole records of a file: the bytes between two offsets, and the line on which they start. */
public record Span(long from, long to, long line) {}
