package dev.regate.internal.enforcement.identity.jwt;

import dev.regate.internal.enforcement.identity.trust.KeyFile;
import dev.regate.internal.enforcement.identity.trust.KeyText;
import dev.regate.internal.language.builtin.network.BoundedBody;
import dev.regate.internal.language.builtin.network.ClosableClient;
import dev.regate.internal.language.builtin.network.TlsOptions;
import dev.regate.internal.language.value.RegoObject;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Fetches published keys. It follows no redirect, and bounds the time and size of an answer. */
public final class KeyServer {
  private final FetchSettings settings;
  private final Supplier<HttpClient.Builder> tls;
  private final @Nullable KeyFile<String> bearerToken;
  private HttpClient.Builder clientTls;
  private ClosableClient client;
  private boolean closed;
  private @Nullable RegoObject lastKeySet;
  private List<SigningKey> lastKeys = List.of();

  /** Reads the files now, so that an unusable one stops the start, and again for each request. */
  KeyServer(FetchSettings settings) {
    this.settings = settings;
    Path tokenFile = settings.bearerTokenFile();
    this.bearerToken = tokenFile == null ? null : new KeyFile<>(tokenFile, KeyServer::token);
    if (bearerToken != null) {
      bearerToken.read();
    }
    this.tls = tls(settings);
    this.clientTls = tls.get();
    this.client = open(clientTls, settings.timeout());
  }

  private static Supplier<HttpClient.Builder> tls(FetchSettings settings) {
    if (settings.caFile() != null) {
      return new KeyFile<>(settings.caFile(), KeyServer::trusting)::read;
    }
    HttpClient.Builder builder = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    if (settings.tls() != null) {
      builder.sslContext(settings.tls());
    }
    return () -> builder;
  }

  private static HttpClient.Builder trusting(String pem) {
    return new TlsOptions(List.of(pem.replaceAll("\r\n?", "\n")), false, "", "", "", false)
        .clientBuilder();
  }

  private static ClosableClient open(HttpClient.Builder builder, Duration timeout) {
    return new ClosableClient(builder.connectTimeout(timeout));
  }

  /** The HTTP client's own complaint about a header would quote the token. */
  private static String token(String text) {
    String token = text.strip();
    if (!token.matches("[!-~]+")) {
      throw new IllegalArgumentException("it must hold one token of visible ASCII characters");
    }
    return token;
  }

  /** Loads do not overlap, so nothing uses the client that a new CA file replaces. */
  private synchronized void followCaFile() {
    HttpClient.Builder current = tls.get();
    if (!closed && !current.equals(clientTls)) {
      client.close();
      client = open(current, settings.timeout());
      clientTls = current;
    }
  }

  private synchronized ClosableClient client() {
    return client;
  }

  /** Checks that nobody on the network could swap the keys behind a URL. */
  public static URI checked(URI url, boolean plainHttp) {
    String host = url.getHost();
    boolean http = "http".equalsIgnoreCase(url.getScheme());
    if (host == null && String.valueOf(url.getRawAuthority()).contains("_")) {
      throw new IllegalArgumentException(
          "keys cannot come from " + url + ": give the host a name without an underscore");
    } else if (host == null || !(http || "https".equalsIgnoreCase(url.getScheme()))) {
      throw new IllegalArgumentException(
          "keys cannot come from " + url + ": it is not an https URL");
    } else if (http && !plainHttp && !host.matches("localhost|127(\\.\\d{1,3}){3}|\\[::1]")) {
      throw new IllegalArgumentException(
          "keys cannot come from "
              + url
              + " without TLS. Use an https URL, or set jwt.allow-plain-http=true");
    }
    return url;
  }

  void close() {
    synchronized (this) {
      closed = true;
    }
    client().close();
  }

  static URI discoveryUrl(String issuer) {
    return URI.create(
        Tenants.common(issuer).replaceFirst("/$", "") + "/.well-known/openid-configuration");
  }

  /** Without a URL, it is discovered. */
  CompletableFuture<List<SigningKey>> load(String issuer, @Nullable URI url) {
    followCaFile();
    return (url == null ? discover(issuer) : get(url)).thenApply(this::keys);
  }

  /** Parsing only what has changed also logs each skipped key only once. */
  private List<SigningKey> keys(RegoObject keySet) {
    if (!keySet.equals(lastKeySet)) {
      lastKeys = KeySets.published(keySet);
      lastKeySet = keySet;
    }
    return lastKeys;
  }

  private CompletableFuture<RegoObject> discover(String issuer) {
    URI url = discoveryUrl(issuer);
    return get(url)
        .thenCompose(
            document -> {
              String location = KeyText.string(document, "jwks_uri");
              if (!issuer.equals(KeyText.string(document, "issuer"))) {
                throw new IllegalArgumentException(
                    url + " describes another issuer: " + document.get("issuer"));
              } else if (location == null) {
                throw new IllegalArgumentException(url + " gives no jwks_uri");
              }
              return get(checked(URI.create(location), settings.plainHttp()));
            });
  }

  private CompletableFuture<RegoObject> get(URI url) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url).header("Accept", "application/json, application/jwk-set+json");
    if (bearerToken != null) {
      request.header("Authorization", "Bearer " + bearerToken.read());
    }
    CompletableFuture<HttpResponse<byte[]>> exchange =
        client().client().sendAsync(request.build(), head -> new BoundedBody(KeyText.MAX_BYTES));
    // A request's own timeout ends with the headers, and would let a body trickle for ever.
    return exchange
        .copy()
        .orTimeout(settings.timeout().toMillis(), TimeUnit.MILLISECONDS)
        .whenComplete((response, failure) -> exchange.cancel(true))
        .thenApply(
            response -> {
              if (response.statusCode() != 200) {
                throw new IllegalArgumentException(url + " answers " + response.statusCode());
              }
              return KeyText.object(KeyText.decode(response.body()));
            });
  }
}
