/** How objects and lists get their contents: faults, their batches, and prefetching. */
package dev.eof.control.loading;
