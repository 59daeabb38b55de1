/** Works out the tables that a model needs, compares them with those of a store, and copies them to another. */
package dev.eof.access.schema;
