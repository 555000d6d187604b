package dev.regate.internal.parse;

import dev.regate.RegoVersion;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The ways to read a text, in the order in which they are tried. */
enum Dialect {
  V1(RegoVersion.V1),
  /** Published v0 policies often use {@code in} or {@code if} and leave the import out. */
  V0_WITH_ALL_KEYWORDS(RegoVersion.V0),
  /** A future keyword that is not imported is a plain name. */
  V0_WITH_IMPORTED_KEYWORDS(RegoVersion.V0);

  final RegoVersion version;

  Dialect(RegoVersion version) {
    this.version = version;
  }

  static List<Dialect> of(@Nullable RegoVersion pinned) {
    return Arrays.stream(values()).filter(d -> pinned == null || d.version == pinned).toList();
  }
}
