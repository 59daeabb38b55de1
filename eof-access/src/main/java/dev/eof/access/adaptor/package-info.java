/**
 * The SPI for adding a kind of store. An adaptor reads and writes rows, and declares what more it can do itself; the
 * access layer does the rest.
 *
 * <p>A row is an array of stored values, each of its attribute's {@link dev.eof.api.value.ValueType} or null. Unless an
 * adaptor has {@link Capability#DOCUMENTS}, lists and embedded objects reach it as JSON text, and it returns them so.
 * Failures are {@link dev.eof.api.StoreException}s that name the table and hold no secret, in their causes either.
 */
package dev.eof.access.adaptor;
