/** Writes the Java source of typed classes. */
package dev.eof.cli.generate;
