package dev.regate.testkit;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The answer to a {@link RawRequest}.
 *
 * @param status the status code
 * @param headers the value of each header line, in order, by lower-case name
 * @param body the body, read as UTF-8
 */
public record RawResponse(int status, Map<String, List<String>> headers, String body) {
  /** Returns the value of each line of that name, in any case; empty if there is none. */
  public List<String> header(String name) {
    return headers.getOrDefault(name.toLowerCase(Locale.ROOT), List.of());
  }
}
