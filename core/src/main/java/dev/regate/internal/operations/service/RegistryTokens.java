package dev.regate.internal.operations.service;

import dev.regate.internal.operations.service.Expiring.Lease;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Trades a service's login for a token to each repository, once an OCI registry asks for one. */
final class RegistryTokens implements ServiceCredentials {
  private static final Pattern BEARER = Pattern.compile("(?i)(?:^|,)\\s*Bearer\\s");
  private static final Pattern PARAMETER =
      Pattern.compile("(\\w++)\\s*+=\\s*+(?:\"([^\"]*+)\"|([^\\s,]*+))");
  private static final Pattern AROUND_REPOSITORY =
      Pattern.compile("^/v2/|/(manifests|blobs)/[^/]*$");

  /** What the distribution specification gives a token that does not say. */
  private static final long USUAL_LIFE_SECONDS = 60;

  private record Realm(Endpoint url, Expiring<String> token) {}

  private final ServiceCredentials login;
  private final CredentialContext context;
  private final Map<String, Realm> realms = new ConcurrentHashMap<>();

  RegistryTokens(ServiceCredentials login, CredentialContext context) {
    this.login = login;
    this.context = context;
  }

  @Override
  public void addTo(ServiceRequest request) throws IOException {
    login.addTo(request);
    Realm realm = realms.get(repository(request));
    if (realm == null) {
      return;
    }
    String own = request.headers().get("Authorization");
    Map<String, String> headers = own == null ? Map.of() : Map.of("Authorization", own);
    try {
      request.authorize("Bearer " + realm.token.get(() -> fetch(realm.url, headers)));
    } catch (IOException e) {
      // The registry may name another realm next time.
      realms.remove(repository(request));
      throw new IOException("cannot get a token for the registry: " + e.getMessage(), e);
    }
  }

  private Lease<String> fetch(Endpoint realm, Map<String, String> headers) throws IOException {
    Instant asked = context.clock().instant();
    JsonAnswer answer = JsonAnswer.of(context.send("GET", realm, headers, null));
    String token = answer.text(answer.text("token").isEmpty() ? "access_token" : "token");
    if (token.isEmpty()) {
      throw new IOException("the answer holds no token");
    }
    return Lease.lasting(token, asked, answer.text("expires_in"), USUAL_LIFE_SECONDS);
  }

  @Override
  public boolean refused(ServiceRequest request, ServiceResponse answer) throws IOException {
    realms.remove(repository(request));
    Map<String, String> challenge = bearerChallenge(answer);
    String realm = challenge.get("realm");
    if (realm == null) {
      return login.refused(request, answer);
    }
    Map<String, String> query = new TreeMap<>(challenge);
    query.keySet().removeIf(name -> !name.equals("service") && !name.equals("scope"));
    // Some registries name no scope, and give a token without one no access.
    query.putIfAbsent("scope", "repository:" + repository(request) + ":pull");
    Endpoint url =
        Endpoint.of(realm + (realm.contains("?") ? "&" : "?") + ServiceRequest.form(query));
    if (url == null) {
      throw new IOException("the registry's token service is not an HTTP URL");
    } else if (request.to().isSecure() && !url.isSecure()) {
      throw new IOException("the registry uses https, but its token service does not");
    }
    realms.put(repository(request), new Realm(url, new Expiring<>(context.clock())));
    return true;
  }

  private static Map<String, String> bearerChallenge(ServiceResponse answer) {
    String all = String.join(",", answer.headers().allValues("WWW-Authenticate"));
    String[] around = BEARER.split(all, 2);
    Map<String, String> parameters = new HashMap<>();
    PARAMETER
        .matcher(around.length == 2 ? around[1] : "")
        .results()
        .forEach(
            found ->
                parameters.putIfAbsent(
                    found.group(1).toLowerCase(Locale.ROOT),
                    Objects.requireNonNullElse(found.group(2), found.group(3))));
    return parameters;
  }

  private static String repository(ServiceRequest request) {
    return AROUND_REPOSITORY.matcher(request.to().url().getRawPath()).replaceAll("");
  }
}
