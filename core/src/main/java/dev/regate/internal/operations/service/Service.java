package dev.regate.internal.operations.service;

import dev.regate.internal.operations.config.Section;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Clock;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A server of bundles, or one that takes logs or status reports. Its calls block. Thread-safe. */
public final class Service implements AutoCloseable {
  static final int SMALL_ANSWER = 1 << 20;

  private static final int MOST_REDIRECTS = 10;
  private static final long A_DAY = Duration.ofDays(1).toSeconds();
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
  private static final Set<Integer> REDIRECTS_OF_A_BODY = Set.of(307, 308);

  private final boolean registry;
  private final Endpoint base;
  private final Map<String, String> headers;
  private final Duration timeout;
  private final RotatingConnection link;
  private final ServiceCredentials credentials;

  Service(Section section, Section keys, Map<String, String> environment, Clock clock) {
    // A service in a list carries its name.
    section.has("name");
    String type = section.text("type", "rest").toLowerCase(Locale.ROOT);
    if (!type.matches("rest|oci|")) {
      throw new IllegalArgumentException(section.name("type") + " must be rest or oci");
    }
    this.registry = type.equals("oci");
    Endpoint url = Endpoint.read(section, "url");
    this.base = registry ? url.withoutPath() : url;
    this.headers = headers(section, "headers");
    this.timeout =
        Duration.ofSeconds(section.limit("response_header_timeout_seconds", 10, A_DAY, A_DAY));
    this.link = new RotatingConnection(section, new Proxies(environment));
    var context =
        new CredentialContext(link, timeout, clock, name -> environment.getOrDefault(name, ""));
    this.credentials =
        ServiceCredentials.of(section.section("credentials"), keys, registry, context);
  }

  /** Returns whether it is an OCI registry, whose resources are below the root of its host. */
  public boolean isRegistry() {
    return registry;
  }

  static Map<String, String> headers(Section section, String key) {
    Map<String, String> headers = section.texts(key);
    try {
      ServiceRequest.check(headers);
    } catch (IOException e) {
      throw new IllegalArgumentException(section.name(key) + ": " + e.getMessage(), e);
    }
    return headers;
  }

  /**
   * Gets a resource below the service's URL.
   *
   * @param wait how long the server may hold the request, beyond the usual time-out
   */
  public ServiceResponse get(
      String resource, Map<String, String> headers, Duration wait, long maxBytes)
      throws IOException {
    return send(
        new ServiceRequest("GET", locate(resource), headers, null, timeout.plus(wait)),
        maxBytes,
        REDIRECTS);
  }

  /** Gets only the headers of a resource below the service's URL. */
  public ServiceResponse head(String resource, Map<String, String> headers) throws IOException {
    return send(
        new ServiceRequest("HEAD", locate(resource), headers, null, timeout),
        SMALL_ANSWER,
        REDIRECTS);
  }

  /** Posts to a resource below the service's URL. */
  public ServiceResponse post(String resource, Map<String, String> headers, byte[] body)
      throws IOException {
    return send(
        new ServiceRequest("POST", locate(resource), headers, body, timeout),
        SMALL_ANSWER,
        REDIRECTS_OF_A_BODY);
  }

  /** Returns a resource's URL, whose query may hold a secret. */
  public String urlOf(String resource) {
    return base.url().toString().replaceFirst("/+$", "") + "/" + resource.replaceFirst("^/+", "");
  }

  private Endpoint locate(String resource) throws IOException {
    return resolve(base, urlOf(resource));
  }

  private ServiceResponse send(ServiceRequest first, long maxBytes, Set<Integer> redirects)
      throws IOException {
    Endpoint to = first.to();
    for (int hop = 0; hop <= MOST_REDIRECTS; hop++) {
      ServiceResponse answer = exchange(first, to, maxBytes);
      Optional<String> location = answer.headers().firstValue("Location");
      if (location.isEmpty() || !redirects.contains(answer.status())) {
        return answer;
      }
      to = resolve(to, location.get());
    }
    throw new IOException("the server redirects more than " + MOST_REDIRECTS + " times");
  }

  /** Another origin cannot ask for credentials, as it could name itself to receive them. */
  private ServiceResponse exchange(ServiceRequest call, Endpoint to, long maxBytes)
      throws IOException {
    ServiceRequest request = complete(call, to);
    ServiceResponse answer = link.send(request, maxBytes);
    boolean refused = answer.status() == 401 || answer.status() == 403;
    return refused && to.hasOriginOf(base) && credentials.refused(request, answer)
        ? link.send(complete(call, to), maxBytes)
        : answer;
  }

  private ServiceRequest complete(ServiceRequest call, Endpoint to) throws IOException {
    Map<String, String> all = ServiceRequest.newHeaders();
    all.put("User-Agent", "Regate");
    var request = new ServiceRequest(call.method(), to, all, call.body(), call.timeout());
    // Any of the service's headers may be a secret, so another origin gets none.
    if (!to.hasOriginOf(base)) {
      all.putAll(call.headers());
      return request;
    }
    // As in OPA, the URL's user and password count only if nothing else authenticates.
    if (base.login() != null) {
      request.authorize(ServiceRequest.basic(base.login()));
    }
    all.putAll(headers);
    all.putAll(call.headers());
    credentials.addTo(request);
    return request;
  }

  private static Endpoint resolve(Endpoint from, String reference) throws IOException {
    Endpoint to;
    try {
      to = Endpoint.of(from.url().resolve(new URI(reference)));
    } catch (URISyntaxException e) {
      throw new IOException("the resource or a redirect is not a URL: " + e.getReason(), e);
    }
    if (to == null) {
      throw new IOException("the server redirects to something other than an HTTP URL");
    } else if (from.isSecure() && !to.isSecure()) {
      throw new IOException("the server redirects from https to http");
    }
    return to;
  }

  @Override
  public void close() {
    credentials.close();
    link.close();
  }
}
