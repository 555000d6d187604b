package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Keys in base data, where OPA treats {@code "1"} and {@code 1} as one key. */
public final class BaseKeys {

  /** Compiled at first use, which most engines never make. */
  private static final class Syntax {
    static final Pattern INDEX = Pattern.compile("[0-9]{1,9}");
    static final Pattern NUMBER = Pattern.compile("[-+]?[.0-9]+([eE][-+]?[0-9]+)?");
  }

  public static final Builtin LOOKUP =
      Builtin.binary("base data lookup", (context, parent, key) -> lookup(parent, key))
          .with(Builtin.Trait.SELECTING);

  public static final Builtin NORMAL =
      Builtin.unary("base data key", (context, key) -> normal(key)).with(Builtin.Trait.SELECTING);

  /** No policy can spell these names. Only indexes call them. */
  public static final List<Builtin> PARTS = List.of(LOOKUP, NORMAL);

  private BaseKeys() {}

  /** Takes one step in base data. */
  public static @Nullable RegoValue lookup(@Nullable RegoValue parent, RegoValue key) {
    if (parent == null) {
      return null;
    }
    RegoValue found = parent.get(key);
    if (found == null && parent instanceof RegoObject object && key instanceof RegoNumber number) {
      return object.get(number.spelling());
    } else if (parent instanceof RegoArray && isIndexAsText(key)) {
      return parent.get(RegoNumber.of(Long.parseLong(key.asString())));
    }
    return found;
  }

  /** Returns whether a key may find an entry whose own key has another type. */
  public static boolean isConvertible(RegoValue key) {
    return key instanceof RegoNumber || isIndexAsText(key);
  }

  private static boolean isIndexAsText(RegoValue key) {
    return key instanceof RegoString && Syntax.INDEX.matcher(key.asString()).matches();
  }

  /** Gives the same for a key and for the key of any entry that it finds. */
  public static RegoValue normal(RegoValue key) {
    String text = key instanceof RegoString ? key.asString() : "";
    // Most keys begin with a letter, and need no matcher.
    if (text.isEmpty() || text.charAt(0) > '9' || !Syntax.NUMBER.matcher(text).matches()) {
      return key;
    }
    try {
      return RegoNumber.parse(text);
    } catch (NumberFormatException spellsNone) {
      return key;
    }
  }
}
