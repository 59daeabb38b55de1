/** Stored values: their types, and the one order, equality and pattern matching that every store must reproduce. */
package dev.eof.api.value;
