/** Reads and writes model files in JSON. */
package dev.eof.access.modelfile;
