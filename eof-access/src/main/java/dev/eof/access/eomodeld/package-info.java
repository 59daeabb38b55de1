/** Reads the {@code .eomodeld} bundles of WebObjects into the tree that a JSON model gives. */
package dev.eof.access.eomodeld;
