package dev.regate.internal.language.value;

/** Quotes strings as Go does, since policies can see the result. */
public final class Quoting {
  private static final boolean[] PLAIN_IN_JSON = new boolean[0x80];

  static {
    for (char c = ' '; c < PLAIN_IN_JSON.length; c++) {
      PLAIN_IN_JSON[c] = "\"\\<>&".indexOf(c) < 0;
    }
  }

  private Quoting() {}

  /** Appends a JSON string, with HTML's special characters escaped. */
  public static void json(String text, StringBuilder out) {
    int plain = plainStartInJson(text);
    // Whole strings are copied in bulk, and parts of them by the char.
    out.append('"').append(text.substring(0, plain));
    for (int i = plain; i < text.length(); i++) {
      char c = text.charAt(i);
      int shortForm = "\"\\\b\f\n\r\t".indexOf(c);
      if (shortForm >= 0) {
        out.append('\\').append("\"\\bfnrt".charAt(shortForm));
      } else if (c < ' ' || c == '<' || c == '>' || c == '&' || c == 0x2028 || c == 0x2029) {
        hex(out, 'u', c, 4);
      } else if (!Character.isSurrogate(c)) {
        out.append(c);
      } else if (Character.isSupplementaryCodePoint(text.codePointAt(i))) {
        out.append(c).append(text.charAt(++i));
      } else {
        // A lone surrogate stands for a byte that is not UTF-8, which JSON cannot carry.
        hex(out, 'u', 0xFFFD, 4);
      }
    }
    out.append('"');
  }

  /** Appends a Go string literal. */
  public static void go(String text, StringBuilder out) {
    int plain = 0;
    while (plain < text.length() && isPlainInGo(text.charAt(plain))) {
      plain++;
    }
    out.append('"').append(text.substring(0, plain));
    if (plain < text.length()) {
      text.substring(plain).codePoints().forEach(c -> goCharacter(c, out));
    }
    out.append('"');
  }

  /** Returns whether a text is ASCII, and needs no escape in JSON. */
  public static boolean isPlainInJson(String text) {
    return plainStartInJson(text) == text.length();
  }

  private static int plainStartInJson(String text) {
    int plain = 0;
    while (plain < text.length() && isPlainInJson(text.charAt(plain))) {
      plain++;
    }
    return plain;
  }

  public static boolean isPlainInJson(char c) {
    return c < PLAIN_IN_JSON.length && PLAIN_IN_JSON[c];
  }

  private static boolean isPlainInGo(char c) {
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
  }

  private static void goCharacter(int c, StringBuilder out) {
    int shortForm = "\"\\\007\b\f\n\r\t\013".indexOf(c);
    if (shortForm >= 0) {
      out.append('\\').append("\"\\abfnrtv".charAt(shortForm));
    } else if (isPrintable(c)) {
      out.appendCodePoint(c);
    } else if (c < 0x80 || (c >= 0xDC80 && c <= 0xDCFF)) {
      hex(out, 'x', c & 0xFF, 2);
    } else if (c < 0x10000) {
      hex(out, 'u', c, 4);
    } else {
      hex(out, 'U', c, 8);
    }
  }

  private static boolean isPrintable(int c) {
    return switch (Character.getType(c)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.PRIVATE_USE,
          Character.SURROGATE,
          Character.UNASSIGNED,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      case Character.SPACE_SEPARATOR -> c == ' ';
      default -> true;
    };
  }

  private static void hex(StringBuilder out, char marker, int c, int width) {
    String digits = Integer.toHexString(c);
    out.append('\\').append(marker).append("0".repeat(width - digits.length())).append(digits);
  }
}
