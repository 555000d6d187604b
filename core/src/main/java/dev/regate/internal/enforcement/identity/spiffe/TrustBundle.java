package dev.regate.internal.enforcement.identity.spiffe;

import dev.regate.Value;
import dev.regate.internal.enforcement.identity.jwt.KeySets;
import dev.regate.internal.enforcement.identity.jwt.SigningKey;
import dev.regate.internal.enforcement.identity.trust.KeyText;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.config.SettingText;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The authorities of one trust domain. */
record TrustBundle(Set<X509Certificate> authorities, List<SigningKey> jwtKeys) {
  private static final Logger LOG = LoggerFactory.getLogger(TrustBundle.class);
  private static final String DOMAINS = "trust_domains";
  private static final Set<String> KEY_TYPES = Set.of("RSA", "EC", "OKP");

  // PKIX lets any anchor sign, so a workload whose certificate is in a bundle could issue any ID.
  TrustBundle {
    authorities =
        authorities.stream().filter(X509Svids::maySign).collect(Collectors.toUnmodifiableSet());
  }

  boolean isEmpty() {
    return authorities.isEmpty() && jwtKeys.isEmpty();
  }

  /** Parses PEM certificates, a SPIFFE bundle, or one domain of a SPIFFE bundle map. */
  static TrustBundle parse(String domain, String text) {
    if (!KeyText.isJson(text)) {
      return of(KeyText.certificates(text), List.of());
    }
    RegoObject document = KeyText.object(text);
    if (document.get(DOMAINS) == null) {
      return of(document);
    }
    // A domain that leaves the map is withdrawn, so this must not be a failed load.
    RegoValue bundle = domains(document).get(domain);
    return bundle == null ? new TrustBundle(Set.of(), List.of()) : inMap(domain, bundle);
  }

  /** Parses a SPIFFE bundle map. */
  static Map<String, TrustBundle> parseMap(String text) {
    Map<String, TrustBundle> bundles = new HashMap<>();
    domains(KeyText.object(text))
        .asMap()
        .forEach((domain, bundle) -> bundles.put(domain, inMap(domain, bundle)));
    return bundles;
  }

  private static RegoObject domains(RegoObject map) {
    if (map.get(DOMAINS) instanceof RegoObject domains) {
      return domains;
    }
    throw new IllegalArgumentException("it has no object named \"" + DOMAINS + "\"");
  }

  private static TrustBundle inMap(String domain, Value bundle) {
    if (SpiffeId.isTrustDomain(domain) && bundle instanceof RegoObject document) {
      return SettingText.naming("the bundle of " + domain, () -> of(document));
    }
    throw new IllegalArgumentException(
        RegoString.of(domain) + " must be a trust domain, such as example.org, with a bundle");
  }

  private static TrustBundle of(RegoObject document) {
    List<X509Certificate> authorities = new ArrayList<>();
    for (RegoValue entry : KeySets.entries(document)) {
      if (!"x509-svid".equals(KeyText.string(entry, "use"))) {
        continue;
      }
      // The specification has a reader skip an entry of an unknown type or with no certificate, and
      // use only the first.
      if (KEY_TYPES.contains(String.valueOf(KeyText.string(entry, "kty")))
          && entry.get(RegoString.of("x5c")) instanceof RegoArray chain
          && chain.get(RegoNumber.of(0)) instanceof RegoString first) {
        authorities.add(KeyText.certificate(Base64.getDecoder().decode(first.asString())));
      } else {
        LOG.warn("An x509-svid key is skipped: it has an unknown kty, or no certificate in x5c");
      }
    }
    return of(authorities, KeySets.forSvids(document));
  }

  private static TrustBundle of(List<X509Certificate> certificates, List<SigningKey> jwtKeys) {
    for (X509Certificate certificate : certificates) {
      if (!X509Svids.maySign(certificate)) {
        LOG.warn(
            "Certificate {} is skipped: it is not a CA that may sign certificates",
            RegoString.of(certificate.getSubjectX500Principal().getName()));
      }
    }
    return new TrustBundle(Set.copyOf(certificates), jwtKeys);
  }
}
