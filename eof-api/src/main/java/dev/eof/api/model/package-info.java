/** The model: which entities there are, where they are stored and how they relate. Everything here is immutable and thread-safe. */
package dev.eof.api.model;
