/**
 * Enforces Rego policies on gRPC calls. Use {@link dev.regate.grpc.RegateServerInterceptor} for the
 * calls that a server receives, and {@link dev.regate.grpc.RegateClientInterceptor} for the calls
 * that a client makes.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.grpc;

import org.jspecify.annotations.NullMarked;
