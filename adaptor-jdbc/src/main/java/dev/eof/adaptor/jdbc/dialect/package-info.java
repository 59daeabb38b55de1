/** The parts in which databases differ, each with standard SQL as its default. */
package dev.eof.adaptor.jdbc.dialect;
