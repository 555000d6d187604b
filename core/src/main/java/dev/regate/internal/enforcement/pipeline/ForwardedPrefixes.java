package dev.regate.internal.enforcement.pipeline;

import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.Rejection;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The path prefixes that the operator's proxies announce. Any other may be the client's own, since
 * most proxies pass {@code X-Forwarded-Prefix} on, and so it must make no difference to a decision.
 */
public final class ForwardedPrefixes {
  private static final Logger LOG = LoggerFactory.getLogger("dev.regate.authz.Authorizer");
  private static final String CAUSE =
      "the decision depends on a prefix from X-Forwarded-Prefix that forwarded-prefixes does not list";

  private final Set<String> trusted;
  private final AtomicBoolean hasWarned = new AtomicBoolean();

  public ForwardedPrefixes(Collection<String> trusted) {
    for (String prefix : trusted) {
      if (!prefix.startsWith("/") || prefix.endsWith("/")) {
        throw new IllegalArgumentException(
            "forwarded-prefixes: a prefix must start with a slash"
                + " and end without one, such as /shop, but is "
                + prefix);
      }
    }
    this.trusted = Set.copyOf(trusted);
  }

  Set<String> trusted() {
    return trusted;
  }

  /** Returns the request without its forwarded prefix, or null if it has none or a trusted one. */
  @Nullable Request withoutUntrusted(Request request) {
    String contextPath = request.contextPath();
    return contextPath == null || trusted.contains(contextPath)
        ? null
        : request.withoutForwardedPrefix();
  }

  /** Only the first is a warning, because clients can cause it at will. */
  Rejection rejection() {
    if (!hasWarned.getAndSet(true)) {
      LOG.warn(
          "A request gets 400, because {}. If your own proxy sends that"
              + " prefix, add it to the setting forwarded-prefixes.",
          CAUSE);
    }
    return Rejection.malformed(CAUSE);
  }
}
