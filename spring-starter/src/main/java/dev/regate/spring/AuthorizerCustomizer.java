package dev.regate.spring;

import dev.regate.authz.Authorizer;

/**
 * Declare a bean of this type to customize the auto-configured authorizer. It is called after the
 * {@code regate.*} properties have been applied.
 */
@FunctionalInterface
public interface AuthorizerCustomizer {
  /** Changes the builder. This method is called once at startup. If it throws, startup fails. */
  void customize(Authorizer.Builder authorizer);
}
