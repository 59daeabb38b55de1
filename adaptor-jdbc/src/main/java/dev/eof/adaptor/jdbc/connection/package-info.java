/** Opens connections from EOF's own pool or an application's, cancels late statements and explains failures. */
package dev.eof.adaptor.jdbc.connection;
