/** How a column holds, converts and compares the values of an attribute. */
package dev.eof.adaptor.jdbc.column;
