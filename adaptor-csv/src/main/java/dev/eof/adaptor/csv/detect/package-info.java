/** Works out a file's encoding, separator and header from its content. */
package dev.eof.adaptor.csv.detect;
