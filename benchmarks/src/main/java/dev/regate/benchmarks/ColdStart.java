package dev.regate.benchmarks;

import dev.regate.PolicyEngine;
import dev.regate.Query;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Loads a policy and makes one decision, and prints the nanoseconds of each. It runs alone beside
 * any release's jar. It has no lambda, whose first use would warm the JVM for the engine.
 */
final class ColdStart {
  private ColdStart() {}

  public static void main(String[] args) {
    Map<String, Object> user = Map.of("roles", List.of("sales"), "orders", List.of("3", "7"));
    Map<String, Object> input = Map.of("method", "GET", "path", "/orders/7", "user", user);
    long start = System.nanoTime();
    try (PolicyEngine engine = PolicyEngine.builder().policies(Path.of(args[0])).build()) {
      Query query = engine.query("shop/allow");
      long loaded = System.nanoTime();
      boolean allowed = query.evaluate(input).isTrue();
      long decided = System.nanoTime();
      if (!allowed) {
        throw new IllegalStateException("the policy gives the wrong answer");
      }
      System.out.println(loaded - start);
      System.out.println(decided - loaded);
    }
  }
}
