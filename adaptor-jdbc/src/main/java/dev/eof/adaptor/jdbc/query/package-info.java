/** Writes queries as SQL, and reads their rows as the values of attributes. */
package dev.eof.adaptor.jdbc.query;
