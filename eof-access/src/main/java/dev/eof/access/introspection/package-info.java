/** Makes a model from what a store already holds. Start at {@link dev.eof.access.introspection.Introspector}. */
package dev.eof.access.introspection;
