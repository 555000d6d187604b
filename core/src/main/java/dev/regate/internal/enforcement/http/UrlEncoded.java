package dev.regate.internal.enforcement.http;

import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Queries and URL-encoded forms. A bad escape or byte is a {@link Rejection}. */
public final class UrlEncoded {
  public static final String MEDIA_TYPE = "application/x-www-form-urlencoded";

  private UrlEncoded() {}

  public static Map<String, List<String>> parse(String text, Charset charset) {
    Map<String, List<String>> fields = new LinkedHashMap<>();
    for (String pair : text.split("&", -1)) {
      if (!pair.isEmpty()) {
        int equals = pair.indexOf('=');
        fields
            .computeIfAbsent(name(pair, charset), unused -> new ArrayList<>(1))
            .add(equals < 0 ? "" : decode(pair.substring(equals + 1).replace('+', ' '), charset));
      }
    }
    return fields;
  }

  public static RegoValue toValue(String text) {
    return text.isEmpty()
        ? RegoObject.empty()
        : JavaValues.from(parse(text, StandardCharsets.UTF_8), 2);
  }

  /** Changes the named parameters, and leaves the others as they were spelt. */
  public static @Nullable String rewrite(
      @Nullable String query, Map<String, List<String>> changes) {
    if (changes.isEmpty()) {
      return query;
    }
    StringJoiner result = new StringJoiner("&");
    for (String pair : Objects.requireNonNullElse(query, "").split("&", -1)) {
      if (!pair.isEmpty() && isUntouched(pair, changes)) {
        result.add(pair);
      }
    }
    changes.forEach(
        (name, values) -> values.forEach(value -> result.add(encode(name) + "=" + encode(value))));
    return result.length() == 0 ? null : result.toString();
  }

  /** Returns the names, as they are spelt, of the pairs that {@link #rewrite} would take out. */
  public static List<String> spellings(String query, Map<String, List<String>> changes) {
    return Stream.of(query.split("&", -1))
        .filter(pair -> !pair.isEmpty() && !isUntouched(pair, changes))
        .map(pair -> pair.split("=", 2)[0])
        .toList();
  }

  /** A name that cannot be decoded might be one that the policy removes, so its pair is dropped. */
  private static boolean isUntouched(String pair, Map<String, List<String>> changes) {
    try {
      return !changes.containsKey(name(pair, StandardCharsets.UTF_8));
    } catch (Rejection undecodable) {
      return false;
    }
  }

  private static String name(String pair, Charset charset) {
    int equals = pair.indexOf('=');
    return decode((equals < 0 ? pair : pair.substring(0, equals)).replace('+', ' '), charset);
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8);
  }

  /** Returns the byte for which the percent sign at an index stands. */
  static int escapedByte(String text, int at) {
    if (at + 2 >= text.length()
        || !HexFormat.isHexDigit(text.charAt(at + 1))
        || !HexFormat.isHexDigit(text.charAt(at + 2))) {
      throw Rejection.malformed("a percent sign starts no escape");
    }
    return HexFormat.fromHexDigits(text, at + 1, at + 3);
  }

  public static String decode(String text, Charset charset) {
    if (text.indexOf('%') < 0) {
      return text;
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int from = 0;
    for (int at = text.indexOf('%'); at >= 0; at = text.indexOf('%', from)) {
      bytes.writeBytes(text.substring(from, at).getBytes(charset));
      bytes.write(escapedByte(text, at));
      from = at + 3;
    }
    bytes.writeBytes(text.substring(from).getBytes(charset));
    return text(bytes.toByteArray(), charset);
  }

  static String text(byte[] bytes, Charset charset) {
    try {
      return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      throw Rejection.malformed("the text is not valid " + charset);
    }
  }
}
