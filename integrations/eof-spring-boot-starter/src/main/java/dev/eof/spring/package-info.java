/** Ties EOF to Spring Boot: its beans, its settings and {@code @Transactional}. The public types are the API. */
@NullMarked
package dev.eof.spring;

import org.jspecify.annotations.NullMarked;
