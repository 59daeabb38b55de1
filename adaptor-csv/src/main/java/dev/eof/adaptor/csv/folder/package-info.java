/** Files as bytes: where they are, who may write them, and how several are replaced at once. */
package dev.eof.adaptor.csv.folder;
