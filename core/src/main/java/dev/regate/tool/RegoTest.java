package dev.regate.tool;

import dev.regate.internal.tool.TestRule;

/** A Rego test, which is one definition of a test rule. Instances are immutable. */
public sealed interface RegoTest permits TestRule {
  /** Returns the test's package, such as {@code data.shop_test}. */
  String packageName();

  /**
   * Returns the test's name, such as {@code test_admin}. If a name is defined more than once, the
   * repeats get a suffix such as {@code #01}.
   */
  String name();

  /** Returns the test's name, qualified by its package. */
  default String fullName() {
    return packageName() + "." + name();
  }

  /** Returns where the rule starts. */
  SourcePosition position();

  /**
   * Returns whether the test is parameterized. The head of such a test has keys that name its
   * cases, as in {@code test_tier[name]}.
   */
  boolean hasCases();
}
