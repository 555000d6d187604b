package dev.regate.identity;

import dev.regate.internal.enforcement.identity.jwt.TokenPlace;
import dev.regate.internal.enforcement.identity.jwt.TokenRules;
import dev.regate.internal.enforcement.identity.spiffe.Network;
import dev.regate.internal.enforcement.identity.spiffe.PathTemplate;
import dev.regate.internal.enforcement.identity.spiffe.SpiffeId;
import dev.regate.internal.enforcement.identity.spiffe.SpiffeSettings;
import dev.regate.internal.enforcement.identity.trust.RefreshSchedule;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The SPIFFE trust domains whose workloads, once verified, become {@code input.identity.spiffe}.
 * Immutable and thread-safe. Nothing is read until an authorizer is built with it.
 */
public sealed interface SpiffeTrust permits SpiffeSettings {
  /** Returns a builder that trusts nothing yet. */
  static Builder builder() {
    return new Builder();
  }

  /**
   * Collects settings. Not thread-safe. Each method throws {@link IllegalArgumentException} for an
   * invalid value.
   */
  final class Builder {
    private final Map<String, Path> bundles = new HashMap<>();
    private final List<Network> proxyNetworks = new ArrayList<>();
    private final Set<String> proxyIds = new HashSet<>();
    private final List<PathTemplate> templates = new ArrayList<>();
    private @Nullable Path bundleMap;
    private @Nullable String workloadApi;
    private @Nullable Set<String> jwtAudiences;
    private TokenPlace jwtPlace = TokenPlace.AUTHORIZATION;
    private Duration clockSkew = TokenRules.DEFAULT_SKEW;
    private Duration refreshInterval = RefreshSchedule.LOCAL_INTERVAL;
    private Duration maxStaleness = RefreshSchedule.DEFAULT_MAX_STALENESS;
    private @Nullable SpiffeId workloadId;

    private Builder() {}

    /**
     * Trusts one domain, such as {@code example.org}, with the certificates or keys in a file.
     * Changes to the file are picked up. The file holds PEM certificates, a SPIFFE bundle or a
     * SPIFFE bundle map. From a bundle map, only this domain's entry is used.
     */
    public Builder bundle(String trustDomain, Path file) {
      if (!SpiffeId.isTrustDomain(trustDomain)) {
        throw new IllegalArgumentException(
            trustDomain + " is not the name of a trust domain, such as example.org");
      } else if (bundles.putIfAbsent(trustDomain, Objects.requireNonNull(file, "file")) != null) {
        throw new IllegalArgumentException(trustDomain + " already has a bundle");
      }
      return this;
    }

    /** Trusts every domain in a SPIFFE bundle map file. Changes to the file are picked up. */
    public Builder bundleMap(Path file) {
      this.bundleMap = Objects.requireNonNull(file, "file");
      return this;
    }

    /**
     * Gets the trust bundles and this workload's ID from the SPIFFE Workload API, at an address
     * such as {@code unix:///run/spire/agent.sock}. This needs {@code io.spiffe:java-spiffe-core}
     * and one of its transport libraries on the class path.
     */
    public Builder workloadApi(String address) {
      if (!address.startsWith("unix:") && !address.startsWith("tcp:")) {
        throw new IllegalArgumentException(
            "the Workload API's address must start with unix: or tcp:, but is " + address);
      }
      this.workloadApi = address;
      return this;
    }

    /** Accepts JWT-SVIDs that are addressed to one of these audiences. */
    public Builder jwtAudiences(String... audiences) {
      this.jwtAudiences = TokenRules.audiences(audiences);
      return this;
    }

    /** Reads JWT-SVIDs from this header instead of {@code Authorization}. */
    public Builder jwtHeader(String name) {
      this.jwtPlace = TokenPlace.header(name);
      return this;
    }

    /**
     * Sets how much clock difference is tolerated when checking the dates of a JWT-SVID. The
     * default is 60 seconds, and the maximum is an hour.
     */
    public Builder clockSkew(Duration skew) {
      this.clockSkew = RefreshSchedule.skew(skew);
      return this;
    }

    /**
     * Adds proxies whose {@code x-forwarded-client-cert} header is trusted. Give each as an IP
     * address, a CIDR range, or the SPIFFE ID in the proxy's own certificate. A trusted proxy must
     * replace the header, or append to it, on every request.
     */
    public Builder trustedProxies(String... proxies) {
      for (String proxy : proxies) {
        if (proxy.startsWith("spiffe:")) {
          proxyIds.add(SpiffeId.configured(proxy).toString());
        } else {
          proxyNetworks.add(Network.parse(proxy));
        }
      }
      return this;
    }

    /**
     * Adds templates for the path of a SPIFFE ID, such as {@code /agent/{tenant}/{role}}. The first
     * template that matches the whole path is used, and its variables become fields of the
     * identity. A template that starts with a trust domain, as in {@code spiffe://example.org},
     * matches only IDs in that domain.
     */
    public Builder pathTemplates(String... templates) {
      for (String template : templates) {
        this.templates.add(PathTemplate.parse(template));
      }
      return this;
    }

    /**
     * Sets this workload's own SPIFFE ID, which is used when checking outgoing requests. It
     * overrides the ID from the Workload API.
     */
    public Builder workloadId(String id) {
      this.workloadId = SpiffeId.configured(id);
      return this;
    }

    /** Sets how often bundles are loaded. The default is 10 s. */
    public Builder refreshInterval(Duration interval) {
      this.refreshInterval = RefreshSchedule.period("refreshInterval", interval);
      return this;
    }

    /**
     * Sets how long a bundle stays trusted after it was last loaded successfully. The default is an
     * hour.
     */
    public Builder maxStaleness(Duration staleness) {
      this.maxStaleness = RefreshSchedule.period("maxStaleness", staleness);
      return this;
    }

    /**
     * Builds the settings.
     *
     * @throws IllegalArgumentException if no identity could be verified with these settings, or a
     *     setting needs another setting that is missing
     */
    public SpiffeTrust build() {
      if (bundles.isEmpty() && bundleMap == null && workloadApi == null) {
        if (jwtAudiences != null || !proxyIds.isEmpty()) {
          throw new IllegalArgumentException(
              "JWT-SVIDs and proxies with a SPIFFE ID need a bundle or"
                  + " the Workload API to verify them: set"
                  + " spiffe.bundle.DOMAIN, spiffe.bundle-map or spiffe.workload-api");
        } else if (proxyNetworks.isEmpty() && workloadId == null) {
          throw new IllegalArgumentException(
              "SPIFFE needs a bundle, the Workload API, a trusted proxy or a workload ID");
        }
      }
      if (jwtAudiences == null && !jwtPlace.equals(TokenPlace.AUTHORIZATION)) {
        throw new IllegalArgumentException(
            "spiffe.jwt-header is set, but no audience: set"
                + " spiffe.jwt-audience to accept JWT-SVIDs");
      }
      return new SpiffeSettings(
          Map.copyOf(bundles),
          bundleMap,
          workloadApi,
          new RefreshSchedule(refreshInterval, Duration.ofSeconds(1), maxStaleness),
          jwtAudiences == null
              ? null
              : new TokenRules(
                  TokenRules.AUDIENCE_CLAIM, jwtAudiences, SpiffeSettings.ALGORITHMS, clockSkew),
          jwtPlace,
          List.copyOf(proxyNetworks),
          Set.copyOf(proxyIds),
          List.copyOf(templates),
          workloadId);
    }
  }
}
