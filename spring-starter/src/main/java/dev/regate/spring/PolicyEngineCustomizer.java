package dev.regate.spring;

import dev.regate.PolicyEngine;

/**
 * Declare a bean of this type to customize the auto-configured engine. It is called after the
 * {@code regate.*} properties have been applied.
 */
@FunctionalInterface
public interface PolicyEngineCustomizer {
  /** Changes the builder. This method is called once at startup. If it throws, startup fails. */
  void customize(PolicyEngine.Builder engine);
}
