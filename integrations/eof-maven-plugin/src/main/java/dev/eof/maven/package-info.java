/** The goals of the Maven plugin. Their names and parameters are API, and these classes are not. */
@NullMarked
package dev.eof.maven;

import org.jspecify.annotations.NullMarked;
