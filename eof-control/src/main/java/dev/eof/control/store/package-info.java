/** The stores that a coordinator has opened. */
package dev.eof.control.store;
