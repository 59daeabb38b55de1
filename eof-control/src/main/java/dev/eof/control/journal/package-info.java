/** Commits across stores, and their recovery. */
package dev.eof.control.journal;
