/** What differs in H2. */
package dev.eof.adaptor.jdbc.dialect.h2;
