package dev.regate.internal.language.parse;

import dev.regate.RegoVersion;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A way to read a text.
 *
 * @param impliesKeywords whether {@code in}, {@code if} and the like need no import. Published v0
 *     policies often leave it out.
 * @param allIncludesLogic whether {@code import future.keywords} brings {@code and}, {@code or} and
 *     the new {@code not}. It did not before OPA had them, and a module that parses without them
 *     keeps the meaning that it had then.
 */
record Dialect(RegoVersion version, boolean impliesKeywords, boolean allIncludesLogic) {
  private static final List<Dialect> ALL =
      List.of(
          new Dialect(RegoVersion.V1, true, false),
          new Dialect(RegoVersion.V1, true, true),
          new Dialect(RegoVersion.V0, true, false),
          new Dialect(RegoVersion.V0, true, true),
          new Dialect(RegoVersion.V0, false, false));

  /** Returns the dialects to try, in order. */
  static List<Dialect> of(@Nullable RegoVersion pinned, boolean importsAllKeywords) {
    List<Dialect> possible = new ArrayList<>();
    for (Dialect dialect : ALL) {
      if ((pinned == null || dialect.version == pinned)
          && (importsAllKeywords || !dialect.allIncludesLogic)) {
        possible.add(dialect);
      }
    }
    return possible;
  }
}
