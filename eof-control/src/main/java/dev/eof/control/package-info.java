/** What applications work with: a coordinator over the stores, editing contexts on it, and display groups on those. */
package dev.eof.control;
