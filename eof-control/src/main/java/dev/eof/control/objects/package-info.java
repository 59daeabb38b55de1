/** What a context keeps about each object, and the map that keeps one object for each row. */
package dev.eof.control.objects;
