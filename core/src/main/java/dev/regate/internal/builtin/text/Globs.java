package dev.regate.internal.builtin.text;

import com.google.re2j.Pattern;
import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.builtin.Operation;
import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoNull;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.util.List;

/** The {@code glob.*} functions. A glob becomes a regex, so it matches in linear time. */
final class Globs {
  private Globs() {}

  static List<Builtin> all() {
    return List.of(
        Builtin.ternary(
                "glob.match",
                (context, glob, delimiters, text) ->
                    RegoBoolean.of(compile(glob, delimiters).matches(Operands.string(text, 3))))
            .specializedBy(
                constants -> {
                  RegoValue glob = constants.apply(0);
                  RegoValue delimiters = constants.apply(1);
                  if (glob == null || delimiters == null) {
                    return null;
                  }
                  Pattern pattern = compile(glob, delimiters);
                  return (Operation.Ternary)
                      (context, a, b, text) ->
                          RegoBoolean.of(pattern.matches(Operands.string(text, 3)));
                }),
        Builtin.unary(
            "glob.quote_meta",
            (context, text) ->
                RegoString.of(Operands.string(text, 1).replaceAll("[*?\\\\\\[\\]{}]", "\\\\$0"))));
  }

  private static Pattern compile(RegoValue pattern, RegoValue delimiters) {
    int[] glob = Operands.string(pattern, 1).codePoints().toArray();
    String single = nonDelimiter(delimiters);
    StringBuilder regex = new StringBuilder("(?s)");
    int open = 0;
    for (int i = 0; i < glob.length; i++) {
      int c = glob[i];
      if (c == '*' && i + 1 < glob.length && glob[i + 1] == '*') {
        regex.append(".*");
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
    return Regexes.compile(regex.append(")".repeat(open)).toString());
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

  private static String nonDelimiter(RegoValue delimiters) {
    if (delimiters instanceof RegoNull) {
      return ".";
    }
    StringBuilder excluded = new StringBuilder();
    for (RegoValue delimiter : Operands.array(delimiters, 2).elements()) {
      int[] points = Operands.string(delimiter, 2).codePoints().toArray();
      if (points.length != 1) {
        throw BuiltinException.badOperand(2, "must be array of single characters");
      }
      excluded.append(literal(points[0]));
    }
    return "[^" + (excluded.isEmpty() ? "." : excluded) + "]";
  }

  private static String literal(int c) {
    return "\\x{" + Integer.toHexString(c) + "}";
  }
}
