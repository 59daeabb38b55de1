/** Creates collections and indexes, and describes those that exist. */
package dev.eof.adaptor.mongodb.schema;
