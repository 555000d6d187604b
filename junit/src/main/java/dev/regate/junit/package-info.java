/**
 * Tests policies with JUnit. {@link dev.regate.junit.RegoTests} runs Rego tests as JUnit tests, and
 * {@link dev.regate.junit.RouteAssertions} checks which routes are open to a caller.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.junit;

import org.jspecify.annotations.NullMarked;
