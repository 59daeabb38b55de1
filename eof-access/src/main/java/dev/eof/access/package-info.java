/** The layer between objects and rows. Most applications need it only for delegates, transactions and schemas. */
package dev.eof.access;
