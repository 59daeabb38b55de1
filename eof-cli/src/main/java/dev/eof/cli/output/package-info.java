/** Prints rows as a table, CSV or JSON, and models as diagrams. */
package dev.eof.cli.output;
