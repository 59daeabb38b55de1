/** The adaptor for a folder of CSV files: its provider, its channel and its URL. */
package dev.eof.adaptor.csv;
