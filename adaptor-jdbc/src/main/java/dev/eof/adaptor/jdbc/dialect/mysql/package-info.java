/** What differs in MySQL and MariaDB. */
package dev.eof.adaptor.jdbc.dialect.mysql;
