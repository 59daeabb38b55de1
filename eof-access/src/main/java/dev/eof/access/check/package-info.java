/** Checks models against their stores, and puts what is wrong into words. */
package dev.eof.access.check;
