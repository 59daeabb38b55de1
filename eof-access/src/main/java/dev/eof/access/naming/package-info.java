/** Matches and converts the spellings of names between models and stores. */
package dev.eof.access.naming;
