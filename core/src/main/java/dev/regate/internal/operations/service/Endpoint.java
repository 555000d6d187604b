package dev.regate.internal.operations.service;

import dev.regate.internal.language.builtin.address.Url;
import dev.regate.internal.operations.config.Section;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP URL. Unlike {@link URI#getHost}, it takes names with underscores, as containers have.
 *
 * @param url has no user name or password, so it may be shown
 * @param host in lower case, and without the brackets of an IPv6 address
 * @param login {@code user:password}, decoded, if the URL had any
 */
record Endpoint(URI url, String host, int port, @Nullable String login) {
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:(.*)@)?(([\\w.-]+|\\[[^\\]]+])(?::(\\d{1,5})?)?)");

  /** Returns null unless it is an http or https URL with a host. */
  static @Nullable Endpoint of(URI url) {
    String scheme = String.valueOf(url.getScheme()).toLowerCase(Locale.ROOT);
    Matcher parts = AUTHORITY.matcher(Objects.requireNonNullElse(url.getRawAuthority(), ""));
    if (!scheme.matches("https?") || !parts.matches()) {
      return null;
    }
    String user = parts.group(1);
    int usualPort = scheme.equals("https") ? 443 : 80;
    int port = parts.group(4) == null ? usualPort : Integer.parseInt(parts.group(4));
    String query = url.getRawQuery() == null ? "" : "?" + url.getRawQuery();
    return port > 0xFFFF
        ? null
        : new Endpoint(
            URI.create(scheme + "://" + parts.group(2) + url.getRawPath() + query),
            parts.group(3).replaceAll("[\\[\\]]", "").toLowerCase(Locale.ROOT),
            port,
            user == null ? null : Url.unescape(user.contains(":") ? user : user + ":"));
  }

  /** As {@link #of(URI)}. It gives no reason, which would quote a password. */
  static @Nullable Endpoint of(String url) {
    try {
      return of(new URI(url));
    } catch (URISyntaxException e) {
      return null;
    }
  }

  static Endpoint read(Section section, String key) {
    Endpoint endpoint = of(section.required(key));
    if (endpoint == null) {
      throw new IllegalArgumentException(section.name(key) + " must be an http or https URL");
    }
    return endpoint;
  }

  static Endpoint require(String url, String subject) throws IOException {
    Endpoint endpoint = of(url);
    if (endpoint == null) {
      throw new IOException(subject + " is not an http or https URL");
    }
    return endpoint;
  }

  Endpoint withoutPath() {
    return new Endpoint(url.resolve("/"), host, port, login);
  }

  boolean isSecure() {
    return url.getScheme().equals("https");
  }

  boolean hasOriginOf(Endpoint other) {
    return isSecure() == other.isSecure() && host.equals(other.host) && port == other.port;
  }

  @Override
  public String toString() {
    return url.getRawAuthority();
  }
}
