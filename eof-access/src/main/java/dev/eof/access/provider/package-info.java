/** The service through which a coordinator finds database contexts. */
package dev.eof.access.provider;
