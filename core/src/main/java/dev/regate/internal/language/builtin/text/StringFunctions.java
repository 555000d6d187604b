package dev.regate.internal.language.builtin.text;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import java.util.function.IntPredicate;

/** The string functions. Positions count code points, and case maps one code point to one. */
public final class StringFunctions {
  private StringFunctions() {}

  public static Builtin named(String name) {
    return switch (name) {
      case "startswith" ->
          Builtin.binary(
              name,
              (context, a, b) ->
                  RegoBoolean.of(Operands.string(a, 1).startsWith(Operands.string(b, 2))));
      case "endswith" ->
          Builtin.binary(
              name,
              (context, a, b) ->
                  RegoBoolean.of(Operands.string(a, 1).endsWith(Operands.string(b, 2))));
      case "strings.any_prefix_match" -> anyMatch(name, String::startsWith);
      case "strings.any_suffix_match" -> anyMatch(name, String::endsWith);
      case "lower" -> Builtin.unary(name, (context, a) -> changeCase(a, false));
      case "upper" -> Builtin.unary(name, (context, a) -> changeCase(a, true));
      case "trim" -> edit(name, (text, cut) -> trim(text, anyOf(cut)));
      case "trim_left" -> edit(name, (text, cut) -> trimLeft(text, anyOf(cut)));
      case "trim_right" -> edit(name, (text, cut) -> trimRight(text, anyOf(cut)));
      case "trim_prefix" ->
          edit(
              name,
              (text, prefix) -> text.startsWith(prefix) ? text.substring(prefix.length()) : text);
      case "trim_suffix" ->
          edit(
              name,
              (text, suffix) ->
                  text.endsWith(suffix)
                      ? text.substring(0, text.length() - suffix.length())
                      : text);
      case "trim_space" ->
          Builtin.unary(
              name,
              (context, a) -> RegoString.of(trim(Operands.string(a, 1), StringFunctions::isSpace)));
      case "strings.reverse" ->
          Builtin.unary(
              name,
              (context, a) ->
                  RegoString.of(new StringBuilder(Operands.string(a, 1)).reverse().toString()));
      case "concat" ->
          Builtin.binary(
              name,
              (context, separator, parts) ->
                  join(context, Operands.string(separator, 1), Operands.sequence(parts, 2)));
      case "substring" ->
          Builtin.ternary(
              name,
              (context, a, b, c) ->
                  substring(Operands.string(a, 1), Operands.integer(b, 2), Operands.integer(c, 3)));
      case "format_int" ->
          Builtin.binary(
              name, (context, a, b) -> formatInt(Operands.number(a, 1), Operands.integer(b, 2)));
      default -> throw new IllegalArgumentException("there is no built-in " + name);
    };
  }

  static RegoArray array(List<String> texts) {
    return RegoArray.copyOf(texts.stream().map(RegoString::of).toList());
  }

  private static Builtin edit(String name, BinaryOperator<String> edit) {
    return Builtin.binary(
        name,
        (context, a, b) -> RegoString.of(edit.apply(Operands.string(a, 1), Operands.string(b, 2))));
  }

  private static Builtin anyMatch(String name, BiPredicate<String, String> test) {
    return Builtin.binary(
        name,
        (context, a, b) -> {
          RegoSequence texts = strings(a, 1);
          RegoSequence affixes = strings(b, 2);
          for (int i = 0; i < texts.size(); i++) {
            for (int j = 0; j < affixes.size(); j++) {
              context.tick();
              if (test.test(texts.valueAt(i).asString(), affixes.valueAt(j).asString())) {
                return RegoBoolean.TRUE;
              }
            }
          }
          return RegoBoolean.FALSE;
        });
  }

  private static RegoSequence strings(RegoValue operand, int position) {
    RegoSequence strings =
        operand instanceof RegoString
            ? RegoArray.of(operand)
            : Operands.sequence(operand, position);
    for (int i = 0; i < strings.size(); i++) {
      Operands.string(strings.valueAt(i), position);
    }
    return strings;
  }

  private static RegoValue changeCase(RegoValue operand, boolean upper) {
    String text = Operands.string(operand, 1);
    if (isAscii(text)) {
      return RegoString.of(upper ? text.toUpperCase(Locale.ROOT) : text.toLowerCase(Locale.ROOT));
    }
    StringBuilder out = null;
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      int changed = upper ? Character.toUpperCase(c) : Character.toLowerCase(c);
      if (out == null && changed != c) {
        out = new StringBuilder(text.length()).append(text, 0, i);
      }
      if (out != null) {
        out.appendCodePoint(changed);
      }
      i += Character.charCount(c);
    }
    return out == null ? operand : RegoString.of(out.toString());
  }

  private static boolean isAscii(String text) {
    int bits = 0;
    for (int i = 0; i < text.length(); i++) {
      bits |= text.charAt(i);
    }
    return bits < 0x80;
  }

  /** A long list is indexed, or trimming would take the product of two lengths. */
  private static IntPredicate anyOf(String characters) {
    if (characters.length() <= Long.SIZE) {
      return c -> characters.indexOf(c) >= 0;
    }
    BitSet listed = new BitSet();
    characters.codePoints().forEach(listed::set);
    return listed::get;
  }

  private static String trim(String text, IntPredicate cut) {
    return trimLeft(trimRight(text, cut), cut);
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

  private static RegoValue join(CallContext context, String separator, RegoSequence parts) {
    String[] texts = new String[parts.size()];
    long length = 0;
    for (int i = 0; i < texts.length; i++) {
      texts[i] = Operands.string(parts.valueAt(i), 2);
      length += (long) texts[i].length() + separator.length();
    }
    SizeReservation.forText(context, length);
    return RegoString.of(String.join(separator, texts));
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
