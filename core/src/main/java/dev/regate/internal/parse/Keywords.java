package dev.regate.internal.parse;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The names that are keywords at this point of a text. In v0, imports add to them. */
final class Keywords {
  static final List<String> FUTURE = List.of("contains", "every", "if", "in");

  private static final List<String> ALWAYS =
      List.of(
          "as", "default", "else", "false", "import", "not", "null", "package", "some", "true",
          "with");

  private final Set<String> active = new HashSet<>(ALWAYS);

  Keywords(Dialect dialect) {
    if (dialect != Dialect.V0_WITH_IMPORTED_KEYWORDS) {
      active.addAll(FUTURE);
    }
  }

  boolean contains(String name) {
    return active.contains(name);
  }

  void enable(String keyword) {
    active.add(keyword);
    // `every` cannot be written without `in`.
    if (keyword.equals("every")) {
      active.add("in");
    }
  }
}
