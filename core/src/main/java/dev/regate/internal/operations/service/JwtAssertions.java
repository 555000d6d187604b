package dev.regate.internal.operations.service;

import dev.regate.Value;
import dev.regate.internal.language.builtin.crypto.JwsSigner;
import dev.regate.internal.operations.config.Section;
import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** Signs the assertions of the JWT bearer grant, with the claims that OPA gives them. */
final class JwtAssertions {
  private static final Duration LIFE = Duration.ofMinutes(10);

  private final String keySetting;
  private final String key;
  private final String algorithm;
  private final String scope;
  private final boolean numbered;
  private final Map<String, Value> additionalClaims;

  JwtAssertions(Section oauth2, Section keys, String scope) {
    String id = oauth2.required("signing_key");
    if (!keys.has(id)) {
      throw new IllegalArgumentException(
          oauth2.name("signing_key")
              + " names none of the keys: it must be the name of an"
              + " entry under keys in OPA's configuration");
    }
    Section named = keys.section(id);
    this.keySetting = named.name("private_key");
    this.key = named.required("private_key");
    this.algorithm = named.text("algorithm", "RS256");
    this.scope = scope;
    this.numbered = oauth2.flag("include_jti_claim", false);
    this.additionalClaims = oauth2.values("additional_claims");
    try {
      // An unfit key stops startup, instead of failing every request.
      issue(Instant.EPOCH);
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  String issue(Instant now) throws IOException {
    Map<String, Object> claims = new HashMap<>();
    claims.put("iat", now.getEpochSecond());
    claims.put("exp", now.plus(LIFE).getEpochSecond());
    claims.putAll(additionalClaims);
    if (!scope.isEmpty()) {
      claims.put("scope", scope);
    }
    if (numbered) {
      claims.put("jti", UUID.randomUUID().toString());
    }
    try {
      return JwsSigner.sign(algorithm, pem(), Value.of(claims));
    } catch (IllegalArgumentException e) {
      throw new IOException(keySetting + ": " + e.getMessage(), e);
    }
  }

  /** A file is read each time, so that it can be rotated. */
  private String pem() throws IOException {
    if (key.contains("-----BEGIN")) {
      // A key that is copied from a service account's JSON keeps its escapes.
      return key.replace("\\r", "").replace("\\n", "\n");
    } else if (!new File(key).isFile()) {
      // It is not shown, as it may be a key in another form.
      throw new IOException(keySetting + " is neither PEM text nor the name of a file");
    }
    return RotatingConnection.read(key);
  }
}
