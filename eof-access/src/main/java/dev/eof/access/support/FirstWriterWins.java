package dev.eof.access.support;

/**
 * An adaptor whose store aborts a transaction that writes a row which another has written since it began. What is
 * computed from a row and written back to it then needs no lock.
 */
public interface FirstWriterWins {}
