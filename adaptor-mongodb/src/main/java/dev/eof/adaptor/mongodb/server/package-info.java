/** Talks to the server through the driver: requests, sessions, cursors, the catalog and failures. */
package dev.eof.adaptor.mongodb.server;
