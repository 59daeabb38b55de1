/** Files as records of text: encoding, dialect and header. Nothing here needs a model. */
package dev.eof.adaptor.csv.format;
