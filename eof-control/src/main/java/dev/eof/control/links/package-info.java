/** The index of foreign keys, from which both sides of every relationship follow. */
package dev.eof.control.links;
