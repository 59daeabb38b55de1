/** An open adaptor with what a database context keeps beside it: transactions, saves, the key counter and the change feed. */
package dev.eof.access.store;
