package dev.regate.internal.yaml;

/** The order of keys in OPA's YAML: punctuation, then runs of digits by value, then letters. */
final class KeyOrder {
  private KeyOrder() {}

  static int compare(String left, String right) {
    int at = 0;
    while (at < left.length() && at < right.length()) {
      int a = left.codePointAt(at);
      int b = right.codePointAt(at);
      int order = rank(a) - rank(b);
      int length = Character.charCount(a);
      if (isDigit(a) && isDigit(b)) {
        String digits = digitsAt(left, at);
        order = compareDigits(digits, digitsAt(right, at));
        length = digits.length();
      } else if (order == 0) {
        order = a - b;
      }
      if (order != 0) {
        return order;
      }
      at += length;
    }
    return left.length() - right.length();
  }

  private static int compareDigits(String left, String right) {
    int width = Math.max(left.length(), right.length());
    int order = padded(left, width).compareTo(padded(right, width));
    return order != 0 ? order : left.length() - right.length();
  }

  private static String padded(String digits, int width) {
    return "0".repeat(width - digits.length()) + digits;
  }

  private static String digitsAt(String text, int start) {
    int end = start;
    while (end < text.length() && isDigit(text.charAt(end))) {
      end++;
    }
    return text.substring(start, end);
  }

  private static int rank(int c) {
    return Character.isLetter(c) ? 2 : isDigit(c) ? 1 : 0;
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
