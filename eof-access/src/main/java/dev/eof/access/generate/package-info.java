/** Writes the Java source of typed classes. */
package dev.eof.access.generate;
