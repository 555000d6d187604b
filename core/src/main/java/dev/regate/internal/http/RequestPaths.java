package dev.regate.internal.http;

import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Refuses paths that a policy and a container could read differently. */
public record RequestPaths(boolean allowEncodedSlashes, boolean allowSemicolons) {
  /**
   * Returns the path with escapes of unreserved characters decoded, or throws a {@link Rejection}.
   */
  public String canonical(String raw) {
    require(raw.startsWith("/"), "does not start with a slash");
    require(allowSemicolons || raw.indexOf(';') < 0, "has a semicolon");
    String path = allowSemicolons ? raw.replaceAll(";[^/]*", "") : raw;
    String decoded = UrlEncoded.decode(path, false, StandardCharsets.UTF_8);
    require(
        allowEncodedSlashes || !(path.contains("%2F") || path.contains("%2f")),
        "has an encoded slash");
    require(!decoded.contains("//"), "has doubled slashes");
    require(
        !(decoded + "/").contains("/./") && !(decoded + "/").contains("/../"), "has a dot segment");
    require(
        decoded.indexOf('\\') < 0 && decoded.indexOf(0) < 0 && path.indexOf('#') < 0,
        "has a backslash, NUL or fragment");
    return path.indexOf('%') < 0 ? path : withUnreservedDecoded(path);
  }

  public static RegoValue segments(String canonical) {
    return RegoArray.copyOf(
        Arrays.stream(canonical.substring(1).split("/", -1))
            .map(
                segment -> RegoString.of(UrlEncoded.decode(segment, false, StandardCharsets.UTF_8)))
            .toList());
  }

  private static String withUnreservedDecoded(String path) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < path.length(); i++) {
      int escaped = path.charAt(i) == '%' ? Integer.parseInt(path, i + 1, i + 3, 16) : 0;
      boolean unreserved =
          escaped < 0x80 && (Character.isLetterOrDigit(escaped) || "-._~".indexOf(escaped) >= 0);
      out.append(unreserved ? (char) escaped : path.charAt(i));
      i += unreserved ? 2 : 0;
    }
    return out.toString();
  }

  private static void require(boolean acceptable, String fault) {
    if (!acceptable) {
      throw Rejection.malformed("the path " + fault);
    }
  }
}
