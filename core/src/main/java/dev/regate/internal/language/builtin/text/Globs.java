package dev.regate.internal.language.builtin.text;

import com.github.benmanes.caffeine.cache.Cache;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The {@code glob.*} functions. A glob becomes a regex, so it matches in linear time. */
public final class Globs {
  private static final int MAX_DELIMITERS = 256;
  private static final String ANY = "[\\s\\S]";
  private static final Cache<Key, Regex> COMPILED = Regex.newCache();

  private record Key(String glob, String delimiters) {}

  private Globs() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.ternary(
                "glob.match",
                (context, a, b, c) -> new Matching(delimiters(b), null).apply(context, a, b, c))
            .specializedBy(Globs::specialize),
        Builtin.unary(
            "glob.quote_meta",
            (context, text) ->
                RegoString.of(Operands.string(text, 1).replaceAll("[*?\\\\\\[\\]{}]", "\\\\$0"))));
  }

  private static @Nullable Operation specialize(IntFunction<@Nullable RegoValue> constants) {
    RegoValue listed = constants.apply(1);
    if (listed == null) {
      return null;
    }
    String delimiters = delimiters(listed);
    return new Matching(
        delimiters,
        constants.apply(0) instanceof RegoString glob
            ? compile(glob.asString(), delimiters)
            : null);
  }

  /** {@code glob.match} for known delimiters, and perhaps a known glob. */
  private static final class Matching implements Operation.Ternary {
    private final String delimiters;
    private final boolean astral;
    private final @Nullable Regex compiled;

    Matching(String delimiters, @Nullable Regex compiled) {
      this.delimiters = delimiters;
      this.astral = delimiters.codePointCount(0, delimiters.length()) < delimiters.length();
      this.compiled = compiled;
    }

    @Override
    public RegoValue apply(CallContext context, RegoValue a, RegoValue b, RegoValue c) {
      String glob = Operands.string(a, 1);
      String text = Operands.string(c, 3);
      return RegoBoolean.of(
          matches(context, glob, text) || GlobEnds.overlapIn(text, glob, delimiters.isEmpty()));
    }

    private boolean matches(CallContext context, String glob, String text) {
      RegoBoolean quick = astral ? null : StarGlob.match(glob, delimiters, text);
      if (quick != null) {
        return quick.isTrue();
      }
      Regex regex =
          compiled != null
              ? compiled
              : COMPILED.get(
                  new Key(glob, delimiters), key -> compile(key.glob(), key.delimiters()));
      return regex.occursIn(context, text);
    }
  }

  static Regex compile(String pattern, String delimiters) {
    Regex.requireSmall(pattern.length() <= Regex.MAX_SIZE);
    int[] glob = pattern.codePoints().toArray();
    String single =
        delimiters.isEmpty()
            ? ANY
            : delimiters
                .codePoints()
                .mapToObj(Globs::literal)
                .collect(Collectors.joining("", "[^", "]"));
    StringBuilder regex = new StringBuilder("^");
    int open = 0;
    for (int i = 0; i < glob.length; i++) {
      Regex.requireSmall(regex.length() <= Regex.MAX_SIZE);
      int c = glob[i];
      if (c == '*' && i + 1 < glob.length && glob[i + 1] == '*') {
        regex.append(ANY).append('*');
        i++;
      } else if (c == '*' || c == '?') {
        regex.append(single).append(c == '*' ? "*" : "");
      } else if (c == '[') {
        i = characterClass(glob, i + 1, regex);
      } else if (c == '{') {
        regex.append("(?:");
        open++;
      } else if (open > 0 && (c == ',' || c == '}')) {
        regex.append(c == ',' ? '|' : ')');
        open -= c == '}' ? 1 : 0;
      } else if (c != '\\' || ++i < glob.length) {
        regex.append(literal(glob[i]));
      }
    }
    return Regex.of(regex.append(")".repeat(open)).append('$').toString());
  }

  /** A class is one range or a list, never both. Returns the position of its closing bracket. */
  private static int characterClass(int[] glob, int start, StringBuilder regex) {
    boolean negated = start < glob.length && glob[start] == '!';
    int first = negated ? start + 1 : start;
    int i = first;
    regex.append(negated ? "[^" : "[");
    if (i + 2 < glob.length && glob[i + 1] == '-') {
      regex.append(literal(glob[i])).append('-').append(literal(glob[i + 2]));
      i += 3;
    } else {
      for (; i < glob.length && glob[i] != ']'; i++) {
        i += glob[i] == '\\' && i + 1 < glob.length ? 1 : 0;
        regex.append(literal(glob[i]));
      }
    }
    if (i == first || i >= glob.length || glob[i] != ']') {
      throw BuiltinException.failure("a character class is empty or not closed");
    }
    regex.append(']');
    return i;
  }

  /** Returns the characters that a wildcard stops at: none for null, and a dot for no list. */
  private static String delimiters(RegoValue operand) {
    if (operand instanceof RegoNull) {
      return "";
    }
    RegoArray listed = Operands.array(operand, 2);
    Regex.requireSmall(listed.size() <= MAX_DELIMITERS);
    StringBuilder all = new StringBuilder();
    for (int i = 0; i < listed.size(); i++) {
      String delimiter = Operands.string(listed.valueAt(i), 2);
      if (delimiter.codePointCount(0, delimiter.length()) != 1) {
        throw BuiltinException.badOperand(2, "must be array of single characters");
      }
      all.append(delimiter);
    }
    return all.isEmpty() ? "." : all.toString();
  }

  private static String literal(int c) {
    return Character.isLetterOrDigit(c)
        ? Character.toString(c)
        : "\\x{" + Integer.toHexString(c) + "}";
  }
}
