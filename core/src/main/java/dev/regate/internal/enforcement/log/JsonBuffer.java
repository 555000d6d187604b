package dev.regate.internal.enforcement.log;

import dev.regate.internal.language.value.Quoting;
import dev.regate.internal.language.value.RegoString;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** JSON in UTF-8, as it is being written. Not thread-safe. */
final class JsonBuffer {
  private static final int LONGEST_NUMBER = 20;

  private byte[] bytes = new byte[4096];
  private int length;

  int length() {
    return length;
  }

  void clear() {
    length = 0;
  }

  private void reserve(int more) {
    if (more > bytes.length - length) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(length, more), 2 * bytes.length));
    }
  }

  @SuppressWarnings("deprecation") // It drops the high bytes, which ASCII lacks, in one bulk copy.
  void ascii(String json) {
    reserve(json.length());
    json.getBytes(0, json.length(), bytes, length);
    length += json.length();
  }

  void ascii(char c) {
    reserve(1);
    bytes[length++] = (byte) c;
  }

  void utf8(byte[] json) {
    reserve(json.length);
    System.arraycopy(json, 0, bytes, length, json.length);
    length += json.length;
  }

  void number(long number) {
    if (number < 0) {
      ascii(Long.toString(number));
      return;
    }
    reserve(LONGEST_NUMBER);
    int end = length + 1;
    for (long rest = number; rest >= 10; rest /= 10) {
      end++;
    }
    long rest = number;
    for (int at = end - 1; at >= length; at--, rest /= 10) {
      bytes[at] = (byte) ('0' + rest % 10);
    }
    length = end;
  }

  void string(String text) {
    if (Quoting.isPlainInJson(text)) {
      ascii('"');
      ascii(text);
      ascii('"');
    } else {
      utf8(RegoString.of(text).toJson().getBytes(StandardCharsets.UTF_8));
    }
  }

  /** Appends a string only if it needs no escape and has neither of two characters. */
  boolean plainString(String text, char unwanted, char alsoUnwanted) {
    reserve(text.length() + 2);
    byte[] to = bytes;
    int start = length + 1;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (!Quoting.isPlainInJson(c) || c == unwanted || c == alsoUnwanted) {
        return false;
      }
      to[start + i] = (byte) c;
    }
    to[length] = '"';
    to[start + text.length()] = '"';
    length = start + text.length() + 1;
    return true;
  }

  /** Returns a character for each byte, to search in. ASCII reads as it is. */
  String asLatin1() {
    return new String(bytes, 0, length, StandardCharsets.ISO_8859_1);
  }

  byte[] toArray() {
    return Arrays.copyOf(bytes, length);
  }
}
