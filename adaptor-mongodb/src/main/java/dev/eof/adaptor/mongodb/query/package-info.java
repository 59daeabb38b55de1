/** Reads documents: selects, counts, locks and aggregation pipelines. */
package dev.eof.adaptor.mongodb.query;
