/** Works out a file's encoding and layout, by weighing named pieces of evidence in its content. */
package dev.eof.adaptor.csv.detect;
