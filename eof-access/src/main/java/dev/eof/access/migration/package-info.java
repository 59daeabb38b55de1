/** Turns the differences between models and their stores into steps, and runs them. */
package dev.eof.access.migration;
