package dev.regate.internal.builtin.text;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.CallContext;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/** The string functions. Positions count code points, and case maps one code point to one. */
final class StringFunctions {
  private StringFunctions() {}

  static List<Builtin> all() {
    return List.of(
        test("contains", String::contains),
        test("startswith", String::startsWith),
        test("endswith", String::endsWith),
        anyMatch("strings.any_prefix_match", String::startsWith),
        anyMatch("strings.any_suffix_match", String::endsWith),
        mapping("lower", Character::toLowerCase),
        mapping("upper", Character::toUpperCase),
        edit(
            "trim",
            (text, cut) ->
                trimLeft(trimRight(text, c -> cut.indexOf(c) >= 0), c -> cut.indexOf(c) >= 0)),
        edit("trim_left", (text, cut) -> trimLeft(text, c -> cut.indexOf(c) >= 0)),
        edit("trim_right", (text, cut) -> trimRight(text, c -> cut.indexOf(c) >= 0)),
        edit(
            "trim_prefix",
            (text, prefix) -> text.startsWith(prefix) ? text.substring(prefix.length()) : text),
        edit(
            "trim_suffix",
            (text, suffix) ->
                text.endsWith(suffix) ? text.substring(0, text.length() - suffix.length()) : text),
        Builtin.unary(
            "trim_space",
            (context, a) ->
                RegoString.of(
                    trimLeft(
                        trimRight(Operands.string(a, 1), StringFunctions::isSpace),
                        StringFunctions::isSpace))),
        Builtin.unary(
            "strings.reverse",
            (context, a) ->
                RegoString.of(new StringBuilder(Operands.string(a, 1)).reverse().toString())),
        Builtin.binary(
            "concat",
            (context, separator, parts) ->
                join(context, Operands.string(separator, 1), strings(parts, 2))),
        Builtin.binary(
            "split", (context, a, b) -> array(split(Operands.string(a, 1), Operands.string(b, 2)))),
        Builtin.binary(
            "strings.count",
            (context, a, b) ->
                RegoNumber.of(around(Operands.string(a, 1), Operands.string(b, 2)).size() - 1L)),
        Builtin.ternary(
            "replace",
            (context, a, b, c) ->
                join(
                    context,
                    Operands.string(c, 3),
                    around(Operands.string(a, 1), Operands.string(b, 2)))),
        Builtin.binary(
            "strings.replace_n",
            (context, a, b) -> replaceAll(context, Operands.object(a, 1), Operands.string(b, 2))),
        Builtin.binary(
            "indexof",
            (context, a, b) -> indexes(a, b, 1).stream().findFirst().orElse(RegoNumber.of(-1))),
        Builtin.binary(
            "indexof_n", (context, a, b) -> RegoArray.copyOf(indexes(a, b, Integer.MAX_VALUE))),
        Builtin.ternary(
            "substring",
            (context, a, b, c) -> substring(Operands.string(a, 1), integer(b, 2), integer(c, 3))),
        Builtin.binary(
            "format_int", (context, a, b) -> formatInt(Operands.number(a, 1), integer(b, 2))));
  }

  static long integer(RegoValue operand, int position) {
    RegoNumber number = Operands.number(operand, position);
    if (!number.isLong()) {
      throw BuiltinException.badOperand(
          position, "must be integer number but got floating-point number");
    }
    return number.longValue();
  }

  static RegoArray array(List<String> texts) {
    return RegoArray.copyOf(texts.stream().map(RegoString::of).toList());
  }

  private static Builtin test(String name, BiPredicate<String, String> test) {
    return Builtin.binary(
        name,
        (context, a, b) -> RegoBoolean.of(test.test(Operands.string(a, 1), Operands.string(b, 2))));
  }

  private static Builtin edit(String name, BinaryOperator<String> edit) {
    return Builtin.binary(
        name,
        (context, a, b) -> RegoString.of(edit.apply(Operands.string(a, 1), Operands.string(b, 2))));
  }

  private static Builtin mapping(String name, IntUnaryOperator map) {
    return Builtin.unary(
        name,
        (context, a) -> {
          int[] points = Operands.string(a, 1).codePoints().map(map).toArray();
          return RegoString.of(new String(points, 0, points.length));
        });
  }

  private static Builtin anyMatch(String name, BiPredicate<String, String> test) {
    return Builtin.binary(
        name,
        (context, a, b) -> {
          List<String> texts = a instanceof RegoString ? List.of(a.asString()) : strings(a, 1);
          List<String> affixes = b instanceof RegoString ? List.of(b.asString()) : strings(b, 2);
          return RegoBoolean.of(
              texts.stream()
                  .anyMatch(
                      text -> {
                        context.tick();
                        return affixes.stream().anyMatch(affix -> test.test(text, affix));
                      }));
        });
  }

  private static List<String> strings(RegoValue operand, int position) {
    return Operands.sequence(operand, position).elements().stream()
        .map(each -> Operands.string(each, position))
        .toList();
  }

  private static boolean isSpace(int c) {
    return (c >= '\t' && c <= '\r') || c == 0x85 || Character.isSpaceChar(c);
  }

  private static String trimLeft(String text, IntPredicate cut) {
    int start = 0;
    while (start < text.length() && cut.test(text.codePointAt(start))) {
      start = text.offsetByCodePoints(start, 1);
    }
    return text.substring(start);
  }

  private static String trimRight(String text, IntPredicate cut) {
    int end = text.length();
    while (end > 0 && cut.test(text.codePointBefore(end))) {
      end = text.offsetByCodePoints(end, -1);
    }
    return text.substring(0, end);
  }

  private static RegoValue join(CallContext context, String separator, List<String> parts) {
    context.requireRoom(
        parts.stream().mapToLong(part -> (long) part.length() + separator.length()).sum());
    return RegoString.of(String.join(separator, parts));
  }

  private static List<String> split(String text, String separator) {
    if (separator.isEmpty()) {
      return text.codePoints().mapToObj(Character::toString).toList();
    }
    List<String> parts = new ArrayList<>();
    int start = 0;
    for (int at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, start)) {
      parts.add(text.substring(start, at));
      start = at + separator.length();
    }
    parts.add(text.substring(start));
    return parts;
  }

  /** Returns the text around each occurrence. The empty string also occurs at both ends. */
  private static List<String> around(String text, String sought) {
    List<String> parts = split(text, sought);
    return sought.isEmpty()
        ? Stream.of(List.of(""), parts, List.of("")).flatMap(List::stream).toList()
        : parts;
  }

  private static RegoValue replaceAll(CallContext context, RegoObject patterns, String text) {
    Map<String, String> replacements = new LinkedHashMap<>();
    for (int i = 0; i < patterns.size(); i++) {
      replacements.put(
          Operands.string(patterns.keyAt(i), 1), Operands.string(patterns.valueAt(i), 1));
    }
    String filler = Objects.requireNonNullElse(replacements.remove(""), "");
    StringBuilder out = new StringBuilder(filler);
    for (int at = 0; at < text.length(); ) {
      int start = at;
      String old =
          replacements.keySet().stream()
              .filter(key -> text.startsWith(key, start))
              .findFirst()
              .orElse(Character.toString(text.codePointAt(at)));
      out.append(replacements.getOrDefault(old, old)).append(filler);
      at += old.length();
      context.tick();
      context.requireRoom(out.length());
    }
    return RegoString.of(out.toString());
  }

  private static List<RegoValue> indexes(RegoValue haystack, RegoValue needle, int most) {
    String text = Operands.string(haystack, 1);
    String sought = Operands.string(needle, 2);
    if (sought.isEmpty()) {
      throw BuiltinException.failure("empty search character");
    }
    List<RegoValue> found = new ArrayList<>();
    int counted = 0;
    int position = 0;
    for (int at = text.indexOf(sought);
        at >= 0 && found.size() < most;
        at = text.indexOf(sought, at + 1)) {
      position += text.codePointCount(counted, at);
      counted = at;
      found.add(RegoNumber.of(position));
    }
    return found;
  }

  private static RegoValue substring(String text, long offset, long length) {
    if (offset < 0) {
      throw BuiltinException.failure("negative offset");
    }
    int size = text.codePointCount(0, text.length());
    int skipped = (int) Math.min(offset, size);
    int start = text.offsetByCodePoints(0, skipped);
    return RegoString.of(
        text.substring(
            start,
            length < 0
                ? text.length()
                : text.offsetByCodePoints(start, (int) Math.min(length, size - (long) skipped))));
  }

  private static RegoValue formatInt(RegoNumber number, long base) {
    if (base != 2 && base != 8 && base != 10 && base != 16) {
      throw BuiltinException.badOperand(2, "must be one of {2, 8, 10, 16}");
    }
    return RegoString.of(number.asNumber().toBigInteger().toString((int) base));
  }
}
