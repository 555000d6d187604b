package dev.regate.internal.language.builtin.text;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The functions that search for, split at or replace a piece of text. */
public final class Substrings {
  /** Past this many steps, one plain search could outlast the time limit unnoticed. */
  private static final long UNWATCHED_STEPS = 1 << 20;

  private Substrings() {}

  public static Builtin named(String name) {
    return switch (name) {
      case "contains" ->
          Builtin.binary(
              name,
              (context, a, b) ->
                  RegoBoolean.of(
                      find(context, Operands.string(a, 1), Operands.string(b, 2), 0) >= 0));
      case "split" ->
          Builtin.binary(
              name,
              (context, a, b) ->
                  RegoArray.of(split(context, Operands.string(a, 1), Operands.string(b, 2))));
      case "strings.split_n" ->
          Builtin.ternary(
              name,
              (context, a, b, n) ->
                  some(
                      split(context, Operands.string(a, 1), Operands.string(b, 2)),
                      Operands.integer(n, 3)));
      case "strings.count" ->
          Builtin.binary(
              name,
              (context, a, b) ->
                  RegoNumber.of(count(context, Operands.string(a, 1), Operands.string(b, 2))));
      case "replace" ->
          Builtin.ternary(
              name,
              (context, a, b, c) ->
                  replace(
                      context,
                      Operands.string(a, 1),
                      Operands.string(b, 2),
                      Operands.string(c, 3)));
      case "strings.replace_n" ->
          Builtin.binary(
              name,
              (context, a, b) -> replaceAll(context, Operands.object(a, 1), Operands.string(b, 2)));
      case "indexof" ->
          Builtin.binary(
              name, (context, a, b) -> firstIndex(context, Operands.string(a, 1), sought(b)));
      case "indexof_n" ->
          Builtin.binary(
              name, (context, a, b) -> indexes(context, Operands.string(a, 1), sought(b)));
      default -> throw new IllegalArgumentException("there is no built-in " + name);
    };
  }

  /** Returns {@code text.indexOf(sought, from)}, within the time limit. */
  static int find(CallContext context, String text, String sought, int from) {
    if (sought.length() == 1) {
      return text.indexOf(sought.charAt(0), from);
    } else if ((long) (text.length() - from) * sought.length() < UNWATCHED_STEPS
        || sought.length() < Long.SIZE) {
      return text.indexOf(sought, from);
    }
    String start = sought.substring(0, Long.SIZE);
    int at = text.indexOf(start, from);
    for (; at >= 0 && !text.startsWith(sought, at); at = text.indexOf(start, at + 1)) {
      context.tick();
    }
    return at;
  }

  /** The empty string occurs at both ends, and between any two code points. */
  private static int count(CallContext context, String text, String sought) {
    if (sought.isEmpty()) {
      return text.codePointCount(0, text.length()) + 1;
    }
    int count = 0;
    for (int at = find(context, text, sought, 0);
        at >= 0;
        at = find(context, text, sought, at + sought.length())) {
      count++;
    }
    return count;
  }

  private static RegoValue[] split(CallContext context, String text, String separator) {
    int size = count(context, text, separator) + (separator.isEmpty() ? -1 : 1);
    SizeReservation.forEntries(context, size);
    RegoValue[] parts = new RegoValue[size];
    for (int i = 0, start = 0; i < size; i++) {
      int end;
      if (i == size - 1) {
        end = text.length();
      } else {
        end =
            separator.isEmpty()
                ? text.offsetByCodePoints(start, 1)
                : find(context, text, separator, start);
      }
      parts[i] = RegoString.of(text.substring(start, end));
      start = end + separator.length();
    }
    return parts;
  }

  /** Returns the first n parts, or the last ones when n is negative. */
  private static RegoValue some(RegoValue[] parts, long n) {
    int from = n < 0 ? (int) Math.max(0, parts.length + n) : 0;
    int to = n < 0 ? parts.length : (int) Math.min(parts.length, n);
    return RegoArray.of(Arrays.copyOfRange(parts, from, to));
  }

  private static RegoValue replace(CallContext context, String text, String old, String fresh) {
    long length =
        text.length() + (long) count(context, text, old) * (fresh.length() - old.length());
    SizeReservation.forText(context, length);
    StringBuilder out = new StringBuilder((int) length);
    if (old.isEmpty()) {
      text.codePoints().forEach(c -> out.append(fresh).appendCodePoint(c));
      return RegoString.of(out.append(fresh).toString());
    }
    int copied = 0;
    for (int at = find(context, text, old, 0); at >= 0; at = find(context, text, old, copied)) {
      out.append(text, copied, at).append(fresh);
      copied = at + old.length();
    }
    return RegoString.of(out.append(text, copied, text.length()).toString());
  }

  /** At each position the first key in order wins, and the empty key fills every gap. */
  private static RegoValue replaceAll(CallContext context, RegoObject patterns, String text) {
    String[] olds = new String[patterns.size()];
    String[] news = new String[olds.length];
    for (int i = 0; i < olds.length; i++) {
      olds[i] = Operands.string(patterns.keyAt(i), 1);
      news[i] = Operands.string(patterns.valueAt(i), 1);
    }
    boolean fills = olds.length > 0 && olds[0].isEmpty();
    String filler = fills ? news[0] : "";
    StringBuilder out = new StringBuilder(filler);
    for (int at = 0; at < text.length(); ) {
      int key = fills ? 1 : 0;
      for (; key < olds.length && !text.startsWith(olds[key], at); key++) {
        context.tick();
      }
      if (key < olds.length) {
        out.append(news[key]);
        at += olds[key].length();
      } else {
        out.appendCodePoint(text.codePointAt(at));
        at = text.offsetByCodePoints(at, 1);
      }
      SizeReservation.forText(context, out.append(filler).length());
    }
    return RegoString.of(out.toString());
  }

  private static String sought(RegoValue operand) {
    String sought = Operands.string(operand, 2);
    if (sought.isEmpty()) {
      throw BuiltinException.failure("empty search character");
    }
    return sought;
  }

  private static RegoValue firstIndex(CallContext context, String text, String sought) {
    int at = find(context, text, sought, 0);
    return RegoNumber.of(at < 0 ? -1 : text.codePointCount(0, at));
  }

  private static RegoValue indexes(CallContext context, String text, String sought) {
    List<RegoValue> found = new ArrayList<>();
    int counted = 0;
    int position = 0;
    for (int at = find(context, text, sought, 0);
        at >= 0;
        at = find(context, text, sought, at + 1)) {
      context.tick();
      position += text.codePointCount(counted, at);
      counted = at;
      found.add(RegoNumber.of(position));
      SizeReservation.forEntries(context, found.size());
    }
    return RegoArray.copyOf(found);
  }
}
