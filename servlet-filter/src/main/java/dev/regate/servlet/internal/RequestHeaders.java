package dev.regate.servlet.internal;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What a request's headers say about things that a server does not report reliably. */
public final class RequestHeaders {
  // A handler that inflates a body hides its length; Jetty's renames the header.
  private static final String[] SIGNS_OF_BODY = {
    "transfer-encoding", "content-type", "content-length", "x-content-length"
  };

  private RequestHeaders() {}

  /** Returns whether there can be no body. From HTTP/2 on, one needs no header to announce it. */
  public static boolean ruleOutBody(String protocol, Predicate<String> hasHeader) {
    for (String sign : SIGNS_OF_BODY) {
      if (hasHeader.test(sign)) {
        return false;
      }
    }
    return protocol.startsWith("HTTP/1.");
  }

  /** Returns the names and values in the lines of a cookie header that a decision has set. */
  public static Stream<Map.Entry<String, String>> cookies(List<String> lines) {
    return lines.stream()
        .flatMap(line -> Stream.of(line.split(";", -1)))
        .map(pair -> pair.strip().split("=", 2))
        .filter(pair -> pair.length == 2 && !pair[0].isEmpty())
        .map(pair -> Map.entry(pair[0], pair[1]));
  }
}
