package dev.regate.internal.language.builtin.text;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoBoolean;
import java.util.ArrayList;
import java.util.List;

/**
 * {@code regex.globs_match}: whether some text fits two patterns made of characters, {@code .} and
 * classes, each perhaps followed by {@code *} or {@code +}.
 */
public final class GlobIntersection {
  private record Range(int first, int last) {}

  private record Token(List<Range> ranges, boolean starred) {
    boolean overlaps(CallContext context, Token other) {
      for (Range a : ranges) {
        for (Range b : other.ranges) {
          context.tick();
          if (a.first() <= b.last() && b.first() <= a.last()) {
            return true;
          }
        }
      }
      return false;
    }
  }

  private final int[] glob;
  private int position;

  private GlobIntersection(String glob) {
    this.glob = glob.codePoints().toArray();
  }

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary(
            "regex.globs_match",
            (context, a, b) -> {
              String left = Operands.string(a, 1);
              String right = Operands.string(b, 2);
              SizeReservation.forEntries(context, (long) left.length() + right.length());
              return RegoBoolean.of(
                  intersect(
                      context,
                      new GlobIntersection(left).tokens(),
                      new GlobIntersection(right).tokens()));
            }));
  }

  /** Fills in, row by row, which pairs of positions some text reaches in both patterns. */
  private static boolean intersect(CallContext context, List<Token> a, List<Token> b) {
    // 0: not reached, 1: reached by the empty text only, 2: reached by some characters.
    int[] row = new int[b.size() + 1];
    row[0] = 1;
    for (int i = 0; ; i++) {
      Token left = i < a.size() ? a.get(i) : null;
      int[] below = new int[row.length];
      for (int j = 0; j < row.length; j++) {
        context.tick();
        Token right = j < b.size() ? b.get(j) : null;
        if (row[j] > 0 && left != null && right != null && left.overlaps(context, right)) {
          (left.starred() ? row : below)[right.starred() ? j : j + 1] = 2;
        }
        if (left != null && left.starred()) {
          below[j] = Math.max(below[j], row[j]);
        }
        if (right != null && right.starred()) {
          row[j + 1] = Math.max(row[j + 1], row[j]);
        }
      }
      if (left == null) {
        return row[b.size()] == 2 || (a.isEmpty() && b.isEmpty());
      }
      row = below;
    }
  }

  private List<Token> tokens() {
    List<Token> tokens = new ArrayList<>();
    while (position < glob.length) {
      List<Range> ranges = atom();
      boolean starred = skip('*');
      tokens.add(new Token(ranges, starred));
      if (!starred && skip('+')) {
        tokens.add(new Token(ranges, true));
      }
    }
    return tokens;
  }

  private List<Range> atom() {
    if (skip('.')) {
      return List.of(new Range(0, Character.MAX_CODE_POINT));
    } else if (!skip('[')) {
      int c = character("]*+");
      return List.of(new Range(c, c));
    }
    List<Range> ranges = new ArrayList<>();
    while (!skip(']')) {
      int first = character("-");
      int last = skip('-') ? character("-]") : first;
      require(first <= last);
      ranges.add(new Range(first, last));
    }
    return ranges;
  }

  private int character(String special) {
    boolean escaped = skip('\\');
    require(position < glob.length && (escaped || special.indexOf(glob[position]) < 0));
    return glob[position++];
  }

  private boolean skip(char c) {
    boolean found = position < glob.length && glob[position] == c;
    position += found ? 1 : 0;
    return found;
  }

  private void require(boolean valid) {
    if (!valid) {
      throw BuiltinException.failure("the pattern is invalid at character " + (position + 1));
    }
  }
}
