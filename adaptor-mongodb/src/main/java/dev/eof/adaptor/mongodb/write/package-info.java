/** Inserts, updates and deletes documents, guarding against conflicts and duplicate keys. */
package dev.eof.adaptor.mongodb.write;
