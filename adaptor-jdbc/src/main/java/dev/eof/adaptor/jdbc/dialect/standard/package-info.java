/** The cautious dialect for any database that has none of its own. */
package dev.eof.adaptor.jdbc.dialect.standard;
