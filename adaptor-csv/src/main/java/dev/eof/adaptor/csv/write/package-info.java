/** Holds a transaction's writes beside the files, and checks the new content before it is committed. */
package dev.eof.adaptor.csv.write;
