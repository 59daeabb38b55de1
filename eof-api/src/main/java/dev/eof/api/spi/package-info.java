/**
 * What a coordinator asks of a store, and what a store may ask of a context. Values here are in their stored form. An
 * array of values that has been handed over is never changed again.
 */
package dev.eof.api.spi;
