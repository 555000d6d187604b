package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.address.Url;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code uri.*} functions: RFC 3986, read as leniently as Go's {@code net/url} reads it. */
public final class Uris {
  private static final Pattern PARTS =
      Pattern.compile(
          "(?:(?<scheme>[A-Za-z][-+.A-Za-z0-9]*+):)?+"
              // Without a scheme, three slashes start a path.
              + "(?:(?!^///)//(?<authority>[^/?#]*+))?+"
              + "(?<path>[^?#]*+)(?:\\?(?<query>[^#]*+))?+(?:#(?<fragment>.*+))?",
          Pattern.DOTALL);
  private static final Pattern AUTHORITY =
      Pattern.compile(
          "(?:(?<user>[-\\w.~!$&'()*+,;=:%@]*)@)?"
              + "(?:\\[(?<address>[\\p{XDigit}:.]++)(?<zone>%25[-\\w.~%]++)?]"
              + "|(?<name>[-\\w.~!$&'()*+,;=<>\\]\"%\\P{ASCII}]*+))(?::(?<port>\\d*+))?");
  private static final Pattern CONTROL = Pattern.compile("^[^#\\p{Cntrl}]*+\\p{Cntrl}");
  private static final Pattern COLON_IN_FIRST_SEGMENT = Pattern.compile("^[^/:]*+:");
  private static final Pattern ESCAPED_ASCII = Pattern.compile("%(?!25)[0-7]");

  private Uris() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.unary("uri.parse", (context, a) -> parse(Operands.string(a, 1))),
        Builtin.unary(
            "uri.is_valid",
            (context, a) ->
                a.equals(RegoString.EMPTY)
                    ? RegoBoolean.FALSE
                    : Encodings.succeeds(() -> parse(Operands.string(a, 1)))));
  }

  private static RegoValue parse(String text) {
    Matcher parts = PARTS.matcher(text);
    require(parts.matches() && !CONTROL.matcher(text).find(), "a control character");
    String scheme = group(parts, "scheme");
    String path = group(parts, "path");
    require(
        !scheme.isEmpty() || !COLON_IN_FIRST_SEGMENT.matcher(path).find(),
        "a colon that ends no scheme");
    ObjectBuilder fields = RegoObject.builder();
    put(fields, "scheme", scheme.toLowerCase(Locale.ROOT));
    putAuthority(fields, group(parts, "authority"));
    // What follows the scheme of mailto:ana@example.com is opaque, and not a path.
    if (scheme.isEmpty() || path.startsWith("/")) {
      String decoded = UrlQueries.unescape(path);
      put(fields, "path", decoded);
      // Go keeps the written path only where it would not have escaped the decoded one that way.
      put(fields, "raw_path", Url.escape(decoded, Url.PATH_MARKS).equals(path) ? decoded : path);
    }
    put(fields, "raw_query", group(parts, "query"));
    put(fields, "fragment", UrlQueries.unescape(group(parts, "fragment")));
    return fields.build();
  }

  private static void putAuthority(ObjectBuilder fields, String authority) {
    Matcher parts = AUTHORITY.matcher(authority);
    require(parts.matches(), "an invalid user, host or port");
    // The user is no part of the result, but its escapes must be valid too.
    UrlQueries.unescape(group(parts, "user"));
    String address = group(parts, "address");
    String name = group(parts, "name");
    require(address.isEmpty() || CidrBlock.isIpv6(address), "an invalid IPv6 address");
    require(!ESCAPED_ASCII.matcher(name).find(), "an escaped ASCII character in its host");
    put(fields, "hostname", UrlQueries.unescape(name + address + group(parts, "zone")));
    put(fields, "port", group(parts, "port"));
  }

  private static String group(Matcher parts, String name) {
    return Objects.requireNonNullElse(parts.group(name), "");
  }

  private static void put(ObjectBuilder fields, String name, String value) {
    if (!value.isEmpty()) {
      fields.put(name, RegoString.of(value));
    }
  }

  private static void require(boolean valid, String fault) {
    if (!valid) {
      throw BuiltinException.failure("the URI has " + fault);
    }
  }
}
