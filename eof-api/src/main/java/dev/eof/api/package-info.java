/** Enterprise objects, their identities, the queries that find them, and what can go wrong. */
package dev.eof.api;
