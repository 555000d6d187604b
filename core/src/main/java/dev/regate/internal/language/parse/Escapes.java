package dev.regate.internal.language.parse;

import java.text.ParseException;
import java.util.HexFormat;

/** Decodes a double-quoted string, whose escapes are JSON's and, in a template, a brace. */
final class Escapes {
  private static final String LETTERS = "\"\\/bfnrt{";
  private static final String MEANINGS = "\"\\/\b\f\n\r\t{";
  private static final int HEX_DIGITS = 4;
  private static final int REPLACEMENT_CHARACTER = 0xFFFD;

  private Escapes() {}

  /** The content is without its quotes, so it never ends in the middle of a one-letter escape. */
  static String decode(String content, boolean template) throws ParseException {
    StringBuilder decoded = new StringBuilder(content.length());
    int i = 0;
    while (i < content.length()) {
      char c = content.charAt(i);
      if (c < ' ') {
        throw new ParseException("a control character in a string needs an escape, like \\t", i);
      } else if (c != '\\') {
        decoded.append(c);
        i++;
      } else if (content.charAt(i + 1) == 'u') {
        decoded.append(codeUnit(content, i));
        i += 2 + HEX_DIGITS;
      } else {
        decoded.append(meaning(content.charAt(i + 1), template, i));
        i += 2;
      }
    }
    return withoutLoneSurrogates(decoded);
  }

  private static char meaning(char letter, boolean template, int offset) throws ParseException {
    int index = LETTERS.indexOf(letter);
    if (index < 0 || (letter == '{' && !template)) {
      throw new ParseException(
          "unknown escape in a string: double the backslash, or use a `raw string`", offset);
    }
    return MEANINGS.charAt(index);
  }

  private static char codeUnit(String content, int offset) throws ParseException {
    int start = offset + 2;
    int end = start + HEX_DIGITS;
    if (end > content.length()
        || !content.substring(start, end).chars().allMatch(HexFormat::isHexDigit)) {
      throw new ParseException("a Unicode escape needs four hexadecimal digits", offset);
    }
    return (char) HexFormat.fromHexDigits(content, start, end);
  }

  private static String withoutLoneSurrogates(StringBuilder text) {
    StringBuilder clean = new StringBuilder(text.length());
    int i = 0;
    while (i < text.length()) {
      int c = text.codePointAt(i);
      clean.appendCodePoint(
          Character.getType(c) == Character.SURROGATE ? REPLACEMENT_CHARACTER : c);
      i += Character.charCount(c);
    }
    return clean.toString();
  }
}
