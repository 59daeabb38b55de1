/** Small rules that the SQL, MongoDB and CSV adaptors share, and that need nothing but eof-api. */
package dev.eof.access.support;
