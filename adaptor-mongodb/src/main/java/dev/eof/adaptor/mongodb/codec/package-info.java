/** Converts between the values of a model and BSON. */
package dev.eof.adaptor.mongodb.codec;
