/** Shows a migration what a database has, and turns its changes into steps. */
package dev.eof.adaptor.mongodb.migration;
