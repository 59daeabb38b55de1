/** Runs an application's own SQL and stored routines, and reads their results. */
package dev.eof.adaptor.jdbc.command;
