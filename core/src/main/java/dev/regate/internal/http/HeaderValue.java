package dev.regate.internal.http;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A content type or disposition: a lower-case value, and parameters by lower-case name. */
public record HeaderValue(String value, Map<String, String> parameters) {
  private static final Pattern PARAMETER =
      Pattern.compile(
          "\\G;\\s*+(?:([^=;\\s\"]++)=(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;\"\\s]*+)))?\\s*+");

  /** Throws a {@link Rejection} for parameters that two parsers might read differently. */
  public static HeaderValue parse(String header) {
    String value = header.split(";", 2)[0];
    Map<String, String> parameters = new HashMap<>();
    Matcher parameter = PARAMETER.matcher(header).region(value.length(), header.length());
    int end = value.length();
    for (; parameter.find(); end = parameter.end()) {
      String text =
          parameter.group(2) == null
              ? parameter.group(3)
              : parameter.group(2).replaceAll("\\\\([\\\\\"])", "$1");
      if (parameter.group(1) != null
          && parameters.put(parameter.group(1).toLowerCase(Locale.ROOT), text) != null) {
        throw Rejection.malformed("a header repeats a parameter");
      }
    }
    if (end < header.length() || value.contains(",")) {
      throw Rejection.malformed("a content type or disposition is malformed");
    }
    return new HeaderValue(value.strip().toLowerCase(Locale.ROOT), parameters);
  }

  boolean isJson() {
    return value.equals("application/json") || value.endsWith("+json");
  }

  /**
   * Policies see bodies as UTF-8, so another charset would show them other text than the
   * application gets.
   */
  void requireUtf8(byte[] body) {
    String charset = parameters.getOrDefault("charset", "utf-8").toLowerCase(Locale.ROOT);
    boolean asciiSuperset = Set.of("us-ascii", "iso-8859-1", "windows-1252").contains(charset);
    if (!Set.of("utf-8", "utf8").contains(charset)
        && !(asciiSuperset && IntStream.range(0, body.length).allMatch(i -> body[i] >= 0))) {
      throw Rejection.unsupported("the body is not in UTF-8");
    }
  }
}
