/** Starts database servers for tests, CI and benchmarks. Begin at {@link dev.eof.testing.TestServers}. */
@NullMarked
package dev.eof.testing;

import org.jspecify.annotations.NullMarked;
