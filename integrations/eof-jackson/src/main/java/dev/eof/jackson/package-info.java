/** Writes enterprise objects with Jackson: their attributes, and the key paths asked for. */
package dev.eof.jackson;
