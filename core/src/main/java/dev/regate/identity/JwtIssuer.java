package dev.regate.identity;

import dev.regate.internal.enforcement.identity.jwt.FetchSettings;
import dev.regate.internal.enforcement.identity.jwt.IssuerSettings;
import dev.regate.internal.enforcement.identity.jwt.KeyServer;
import dev.regate.internal.enforcement.identity.jwt.KeySets;
import dev.regate.internal.enforcement.identity.jwt.KeySources;
import dev.regate.internal.enforcement.identity.jwt.SigningKey;
import dev.regate.internal.enforcement.identity.jwt.Tenants;
import dev.regate.internal.enforcement.identity.jwt.TokenPlace;
import dev.regate.internal.enforcement.identity.jwt.TokenRules;
import dev.regate.internal.enforcement.identity.jwt.TokenTypes;
import dev.regate.internal.enforcement.identity.trust.KeyMaterial;
import dev.regate.internal.enforcement.identity.trust.RefreshSchedule;
import dev.regate.internal.enforcement.identity.trust.Refresher;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * An issuer whose tokens, once verified, become {@code input.identity.jwt}. Immutable and
 * thread-safe. No file is read and no key is fetched until an authorizer is built with it.
 */
public sealed interface JwtIssuer permits IssuerSettings {
  /**
   * Returns a builder for an issuer. Unless you set a source of keys, the keys are found by OpenID
   * Connect discovery.
   *
   * @param issuer the exact value of the {@code iss} claim. To accept several {@link
   *     Builder#tenants tenants}, write {@code {tenantid}} in place of the tenant's ID.
   * @param audiences the names of this service. A token's {@code aud} claim must contain at least
   *     one of them.
   * @throws IllegalArgumentException if there is no audience, or a value is blank
   */
  static Builder builder(String issuer, String... audiences) {
    return new Builder(issuer, audiences);
  }

  /** What happens to a request whose token fails verification. */
  enum OnInvalid {
    /** The request is refused, and the policy does not run. */
    REFUSE,
    /** The policy decides as if the token were absent. */
    ANONYMOUS
  }

  /**
   * Collects settings. Not thread-safe. Each method throws {@link IllegalArgumentException} for an
   * invalid value or a second source of keys.
   */
  final class Builder {
    private final String issuer;
    private final Set<String> audiences;
    private final Set<TokenPlace> places = new LinkedHashSet<>();
    private Set<String> algorithms = SigningKey.ALGORITHMS;
    private Duration clockSkew = TokenRules.DEFAULT_SKEW;
    private @Nullable URI jwksUrl;
    private @Nullable Path keyFile;
    private @Nullable List<SigningKey> fixedKeys;
    private @Nullable Duration refreshInterval;
    private Duration cooldown = Duration.ofSeconds(30);
    private Duration maxStaleness = RefreshSchedule.DEFAULT_MAX_STALENESS;
    private Duration fetchTimeout = Duration.ofSeconds(5);
    private @Nullable SSLContext sslContext;
    private @Nullable Path caFile;
    private @Nullable Path bearerTokenFile;
    private boolean allowPlainHttp;
    private Set<String> tenants = Set.of();
    private String audienceClaim = TokenRules.AUDIENCE_CLAIM;
    private TokenTypes types = TokenTypes.DEFAULT;
    private boolean verifyBinding;
    private OnInvalid onInvalid = OnInvalid.REFUSE;

    private Builder(String issuer, String... audiences) {
      if (issuer.isBlank()) {
        throw new IllegalArgumentException("the issuer must not be blank");
      }
      this.issuer = issuer;
      this.audiences = TokenRules.audiences(audiences);
    }

    /** Fetches the keys from the URL of a JSON Web Key Set. */
    public Builder jwksUrl(URI url) {
      requireNoKeys();
      this.jwksUrl = KeyServer.checked(url, true);
      return this;
    }

    /**
     * Reads the keys from a file, in any format that {@link #keys} accepts. Changes to the file are
     * picked up.
     */
    public Builder keyFile(Path file) {
      requireNoKeys();
      this.keyFile = Objects.requireNonNull(file, "file");
      return this;
    }

    /** Takes the keys from text: PEM public keys or certificates, a key set, or one JWK. */
    public Builder keys(String text) {
      requireNoKeys();
      this.fixedKeys = KeySets.atLeastOne("the key text", KeySets.local(text));
      return this;
    }

    /**
     * Verifies HMAC signatures with a shared secret, which must have at least 32 bytes. The array
     * is copied.
     */
    public Builder secret(byte[] secret) {
      requireNoKeys();
      this.fixedKeys = List.of(KeySets.secret(secret));
      return this;
    }

    /**
     * Accepts only these signature algorithms, such as {@code RS256}. Whatever is set here, a key
     * is used only with algorithms that match its type.
     */
    public Builder algorithms(String... names) {
      if (names.length == 0 || !SigningKey.ALGORITHMS.containsAll(List.of(names))) {
        throw new IllegalArgumentException(
            "algorithms must be some of "
                + new TreeSet<>(SigningKey.ALGORITHMS)
                + ", but are "
                + List.of(names));
      }
      this.algorithms = Set.copyOf(List.of(names));
      return this;
    }

    /**
     * Sets the GUIDs of the Microsoft Entra tenants that may stand for {@code {tenantid}} in the
     * issuer. A token's {@code tid} must then be the tenant in its {@code iss}.
     */
    public Builder tenants(String... ids) {
      this.tenants = Tenants.ids(ids);
      return this;
    }

    /** Looks for the audience in this claim instead of {@code aud}, such as {@code client_id}. */
    public Builder audienceClaim(String name) {
      if (name.isBlank()) {
        throw new IllegalArgumentException("the name of the audience claim must not be blank");
      }
      this.audienceClaim = name;
      return this;
    }

    /**
     * Accepts only tokens whose {@code typ} header is one of these types. Letter case and an {@code
     * application/} prefix are ignored. By default every type is accepted, except for types other
     * than {@code at+jwt} that end in {@code +jwt}.
     */
    public Builder types(String... names) {
      this.types = TokenTypes.of(names);
      return this;
    }

    /**
     * Sets whether to enforce the {@code cnf} claim, which binds a token to its holder. If true, a
     * token with this claim is accepted only if the claim holds just the {@code x5t#S256}
     * thumbprint of the client's certificate. By default every token is treated as a bearer token.
     */
    public Builder verifyBinding(boolean verify) {
      this.verifyBinding = verify;
      return this;
    }

    /**
     * Sets what happens to a request whose token fails verification. By default the request is
     * refused.
     */
    public Builder onInvalid(OnInvalid action) {
      this.onInvalid = Objects.requireNonNull(action, "action");
      return this;
    }

    /**
     * Adds a header that carries the token, with or without {@code Bearer}. If no header or cookie
     * is added, the token is read from {@code Authorization: Bearer}.
     */
    public Builder header(String name) {
      places.add(TokenPlace.header(name));
      return this;
    }

    /** Adds a cookie that carries the token. */
    public Builder cookie(String name) {
      places.add(new TokenPlace(name, true));
      return this;
    }

    /**
     * Sets how much clock difference is tolerated when checking {@code exp} and {@code nbf}. The
     * default is 60 seconds, and the maximum is an hour.
     */
    public Builder clockSkew(Duration skew) {
      this.clockSkew = RefreshSchedule.skew(skew);
      return this;
    }

    /** Sets how often keys are loaded. The default is 5 minutes, or 10 s for a file. */
    public Builder refreshInterval(Duration interval) {
      this.refreshInterval = RefreshSchedule.period("refreshInterval", interval);
      return this;
    }

    /**
     * Sets how long to wait before an unknown key or a failed load causes the keys to be loaded
     * again. The default is 30 seconds.
     */
    public Builder cooldown(Duration cooldown) {
      this.cooldown = RefreshSchedule.period("cooldown", cooldown);
      return this;
    }

    /**
     * Sets how long keys stay trusted after they were last loaded successfully. The default is an
     * hour.
     */
    public Builder maxStaleness(Duration staleness) {
      this.maxStaleness = RefreshSchedule.period("maxStaleness", staleness);
      return this;
    }

    /** Sets the time limit of one request to the issuer. The default is 5 s. */
    public Builder fetchTimeout(Duration timeout) {
      this.fetchTimeout = RefreshSchedule.period("fetchTimeout", timeout);
      return this;
    }

    /** Sets the TLS context for requests to the issuer. The default is the JVM's. */
    public Builder sslContext(SSLContext context) {
      this.sslContext = Objects.requireNonNull(context, "context");
      return this;
    }

    /**
     * Sets a PEM file with the only CA certificates to trust in requests to the issuer. Changes to
     * the file are picked up.
     */
    public Builder caFile(Path file) {
      this.caFile = Objects.requireNonNull(file, "file");
      return this;
    }

    /**
     * Authenticates each request to the issuer with the bearer token in a file. The file is read
     * again for each request.
     */
    public Builder bearerTokenFile(Path file) {
      this.bearerTokenFile = Objects.requireNonNull(file, "file");
      return this;
    }

    /**
     * Sets whether keys may be fetched over plain {@code http} from hosts other than loopback, for
     * example inside a service mesh.
     */
    public Builder allowPlainHttp(boolean allow) {
      this.allowPlainHttp = allow;
      return this;
    }

    /**
     * Builds the issuer's settings.
     *
     * @throws IllegalArgumentException if the URL for the keys is missing or unsafe, if the keys
     *     would go stale before they are refreshed, or if settings contradict each other
     */
    public JwtIssuer build() {
      return new IssuerSettings(
          issuer,
          Tenants.issuers(issuer, tenants),
          new TokenRules(audienceClaim, audiences, algorithms, clockSkew),
          types,
          verifyBinding,
          onInvalid,
          places.isEmpty() ? List.of(TokenPlace.AUTHORIZATION) : List.copyOf(places),
          keySource());
    }

    private Function<Refresher, KeyMaterial<List<SigningKey>>> keySource() {
      if ((fixedKeys != null || keyFile != null) && (caFile != null || bearerTokenFile != null)) {
        throw new IllegalArgumentException(
            "ca-file and bearer-token-file are only for keys that are fetched from the"
                + " issuer, so they cannot be combined with key-file, keys or secret");
      } else if (fixedKeys != null) {
        return KeySources.fixed(fixedKeys);
      }
      Duration usual = keyFile == null ? Duration.ofMinutes(5) : RefreshSchedule.LOCAL_INTERVAL;
      RefreshSchedule timing =
          new RefreshSchedule(
              Objects.requireNonNullElse(refreshInterval, usual), cooldown, maxStaleness);
      return keyFile != null
          ? KeySources.file(keyFile, timing)
          : KeySources.remote(
              issuer,
              jwksUrl,
              timing,
              new FetchSettings(sslContext, caFile, bearerTokenFile, fetchTimeout, allowPlainHttp));
    }

    private void requireNoKeys() {
      if (jwksUrl != null || keyFile != null || fixedKeys != null) {
        throw new IllegalArgumentException(
            "the issuer "
                + issuer
                + " already has a source of keys: set only one of jwks-url, key-file, keys and secret");
      }
    }
  }
}
