/** Changes many rows without making their objects: {@code updateAll}, {@code deleteAll} and {@code upsertAll}. */
package dev.eof.control.bulk;
