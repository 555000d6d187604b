package dev.regate.internal.language.builtin.network;

import dev.regate.internal.language.builtin.address.IpAddresses;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.value.RegoString;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The hosts that policies may reach. Names are compared as written, and never resolved. */
final class AllowedHosts {
  private static final int ANY_PORT = -1;
  private static final int HIGHEST_PORT = 65_535;

  /** Compiled at first use, which most engines never make. */
  private static final class Syntax {
    static final Pattern NAME = Pattern.compile("[\\w-]++(?:\\.[\\w-]++)*+\\.?");
    static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d{1,5})");
  }

  private record Entry(String host, int port) {
    boolean covers(String name) {
      return host.equals("*")
          || host.equals(name)
          || (host.startsWith("*.") && name.endsWith(host.substring(1)));
    }
  }

  private final List<Entry> entries = new ArrayList<>();

  /** Throws {@link IllegalArgumentException} if an entry is malformed. */
  AllowedHosts(List<String> hosts) {
    for (String host : hosts) {
      entries.add(parse(host));
    }
  }

  private static Entry parse(String text) {
    Matcher split = Syntax.WITH_PORT.matcher(text);
    boolean hasPort = split.matches();
    String host = hasPort ? split.group(1) : text;
    int port = hasPort ? Integer.parseInt(split.group(2)) : ANY_PORT;
    // No top-level domain is a number, so a wildcard never covers an address.
    boolean wildcard =
        host.equals("*")
            || (host.startsWith("*.")
                && Syntax.NAME.matcher(host.substring(2)).matches()
                && !host.matches(".*\\.\\d+\\.?"));
    if (!(wildcard || isHost(host)) || port == 0 || port > HIGHEST_PORT) {
      throw new IllegalArgumentException(
          "an allowed host must be like example.com, example.com:8443, *.example.com or *, but is "
              + RegoString.of(text));
    }
    return new Entry(normalize(host), port);
  }

  private static boolean isHost(String text) {
    return Syntax.NAME.matcher(text).matches() || IpAddresses.normalize(text) != null;
  }

  private static String normalize(String host) {
    String address = IpAddresses.normalize(host);
    return address != null ? address : host.toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
  }

  /** Stops the evaluation unless the host and the port of the URI are allowed. */
  void require(URI uri) {
    int port = uri.getPort() >= 0 ? uri.getPort() : uri.getScheme().equals("https") ? 443 : 80;
    String name = normalize(uri.getHost());
    if (entries.stream()
        .noneMatch(entry -> entry.covers(name) && (entry.port == ANY_PORT || entry.port == port))) {
      throw refusal("http.send", uri.getHost() + ":" + port);
    }
  }

  /** Stops the evaluation unless the host is allowed on some port. */
  void requireName(String host) {
    if (!isHost(host) || entries.stream().noneMatch(entry -> entry.covers(normalize(host)))) {
      throw refusal("net.lookup_ip_addr", host);
    }
  }

  private static EvaluationException refusal(String builtin, String host) {
    return NetworkBuiltins.refusal(
        builtin + ": " + RegoString.of(host) + " is not an allowed host; list it in allowHosts");
  }
}
