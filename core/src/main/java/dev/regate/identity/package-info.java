/**
 * Configures how an authorizer verifies who sent a request. Use {@link
 * dev.regate.identity.JwtIssuer} for JSON Web Tokens, and {@link dev.regate.identity.SpiffeTrust}
 * for the SPIFFE identities of services.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.identity;

import org.jspecify.annotations.NullMarked;
