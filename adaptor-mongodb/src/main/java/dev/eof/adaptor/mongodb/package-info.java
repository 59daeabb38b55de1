/** The adaptor for MongoDB, whose only public type is its provider. */
package dev.eof.adaptor.mongodb;
