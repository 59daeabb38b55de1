/** Translates conditions and orders into the server's filters and sorts, without contacting it. */
package dev.eof.adaptor.mongodb.filter;
