/** Reads and writes rows through an adaptor, doing whatever the adaptor disclaims. */
package dev.eof.access.rows;
