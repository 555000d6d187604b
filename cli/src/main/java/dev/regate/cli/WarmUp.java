package dev.regate.cli;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import java.util.List;

/** Has the JVM load the engine's classes on another core, while picocli reads the arguments. */
final class WarmUp {
  private static final String POLICY = "package warm\nup if { some x in input; x == \"up\" }";

  private final Thread thread = new Thread(WarmUp::decide, "regate-warm-up");

  void start() {
    if (Runtime.getRuntime().availableProcessors() > 1) {
      thread.setDaemon(true);
      thread.start();
    }
  }

  /** Comes before any use of the engine, since two threads that initialize classes can deadlock. */
  void await() {
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void decide() {
    PolicyEngine.builder()
        .module("warm-up.rego", POLICY)
        .workspace()
        .query("data.warm.up", null, List.of())
        .evaluate(Value.parseJson("[\"up\"]"));
  }
}
