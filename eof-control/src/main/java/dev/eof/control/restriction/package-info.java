/** What a context may see and write, as conditions on rows. */
package dev.eof.control.restriction;
