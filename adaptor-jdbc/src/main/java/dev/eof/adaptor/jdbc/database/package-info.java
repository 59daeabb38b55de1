/** What the channels of one adaptor share: the dialect, the connections, the cached catalog and open cursors. */
package dev.eof.adaptor.jdbc.database;
