/** Tables over CSV files: selects, key indexes and transactions. */
package dev.eof.adaptor.csv;
