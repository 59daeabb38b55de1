/** Shows a migration what a folder has, and turns its changes into steps. */
package dev.eof.adaptor.csv.migration;
