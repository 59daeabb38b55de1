/** The commands of the {@code eof} tool, one class each, and the options that they share. */
package dev.eof.cli;
