/** Saving a context, to its parent or to the stores: rules, validation, keys and the order of writes. */
package dev.eof.control.save;
