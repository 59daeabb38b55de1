/** How objects change: by edits, by undo, and by whatever arrives from outside the context. */
package dev.eof.control.edits;
