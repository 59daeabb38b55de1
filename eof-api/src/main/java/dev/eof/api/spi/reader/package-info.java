/** How model files of any format become the one tree that {@code ModelGroup} checks and links. */
package dev.eof.api.spi.reader;
