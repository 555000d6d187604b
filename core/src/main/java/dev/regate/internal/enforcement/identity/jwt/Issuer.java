package dev.regate.internal.enforcement.identity.jwt;

import dev.regate.internal.enforcement.identity.trust.CredentialException;
import dev.regate.internal.enforcement.identity.trust.KeyMaterial;
import dev.regate.internal.enforcement.identity.trust.Proof;
import dev.regate.internal.enforcement.identity.trust.Refresher;
import java.time.Clock;
import java.util.List;

/** Verifies the tokens of one issuer. */
final class Issuer {
  final IssuerSettings settings;
  private final KeyMaterial<List<SigningKey>> keys;
  private final Clock clock;

  Issuer(IssuerSettings settings, Refresher refresher) {
    this.settings = settings;
    this.keys = settings.keys().apply(refresher);
    this.clock = refresher.clock();
  }

  /** Verifies a token whose {@code iss} names this issuer. */
  Proof verify(ParsedJwt token) throws CredentialException {
    // An issuer signs ID tokens, logout tokens and security events with the same keys.
    CredentialException.require(
        settings.types().accepts(token.header("typ")),
        "the token's type is not that of an access token:"
            + " jwt.types does not accept its typ header");
    CredentialException.require(
        Tenants.agree(settings.issuer(), token.claims()),
        "the token's tid is not the tenant in its iss");
    return token.verify(settings.rules(), keys, clock).of(token.claims(), null);
  }
}
