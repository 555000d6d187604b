/**
 * Makes authorization decisions with a policy. Use {@link dev.regate.authz.Authorizer} to decide
 * whether to admit an HTTP or gRPC request, and {@link dev.regate.authz.Decider} for decisions in
 * your own code.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.authz;

import org.jspecify.annotations.NullMarked;
