package dev.regate.internal.enforcement.identity;

import dev.regate.identity.JwtIssuer;
import dev.regate.identity.SpiffeTrust;
import dev.regate.internal.enforcement.identity.jwt.IssuerSettings;
import dev.regate.internal.enforcement.identity.jwt.TokenReader;
import dev.regate.internal.enforcement.identity.jwt.TokenRules;
import dev.regate.internal.enforcement.identity.spiffe.Peer;
import dev.regate.internal.enforcement.identity.spiffe.SpiffeSettings;
import dev.regate.internal.enforcement.identity.spiffe.SpiffeVerifier;
import dev.regate.internal.enforcement.identity.trust.CredentialException;
import dev.regate.internal.enforcement.identity.trust.Proof;
import dev.regate.internal.enforcement.identity.trust.Refresher;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Verifies the credentials of requests. Thread-safe. */
public final class Authenticator implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Authenticator.class);

  private final Refresher refresher;
  private final Clock clock;
  private final @Nullable SpiffeVerifier spiffe;
  private final List<TokenReader> readers;
  private final boolean verifiesBindings;

  private Authenticator(
      List<JwtIssuer> issuers, @Nullable SpiffeSettings trust, Refresher refresher) {
    this.refresher = refresher;
    this.clock = refresher.clock();
    SpiffeVerifier verifier = trust == null ? null : new SpiffeVerifier(trust, refresher);
    TokenRules svidRules = trust == null ? null : trust.jwtRules();
    this.spiffe = verifier;
    this.readers =
        TokenReader.start(
            issuers,
            trust == null || verifier == null || svidRules == null
                ? Map.of()
                : Map.of(trust.jwtPlace(), token -> verifier.verify(token, svidRules)),
            refresher);
    this.verifiesBindings =
        issuers.stream().anyMatch(issuer -> ((IssuerSettings) issuer).verifyBinding());
  }

  /**
   * Reads the files and starts to fetch keys. A scheduler that is given is never shut down.
   *
   * @throws IllegalArgumentException if a file is unusable, or an issuer is given twice
   * @throws IllegalStateException if the Workload API does not answer, or its library is missing
   */
  public static Authenticator start(
      List<JwtIssuer> issuers,
      @Nullable SpiffeTrust spiffe,
      Clock clock,
      @Nullable ScheduledExecutorService scheduler) {
    Refresher refresher = new Refresher(clock, scheduler);
    try {
      return new Authenticator(issuers, (SpiffeSettings) spiffe, refresher);
    } catch (RuntimeException e) {
      refresher.close();
      throw e;
    }
  }

  /** Returns whether the peer matters. If not, the adapter can be spared the look-ups. */
  public boolean readsPeer() {
    return spiffe != null || verifiesBindings;
  }

  /**
   * Returns what a request proves. It waits only to fetch a key that it does not know.
   *
   * @param headers gives the lines of the header with a lower-case name
   * @throws CredentialException if a token is present and fails, unless its issuer lets it count as
   *     absent; a bad certificate only gives no identity
   */
  public Identity authenticate(Function<String, List<String>> headers, Peer peer)
      throws CredentialException {
    if (readers.isEmpty() && spiffe == null) {
      return Identity.NONE;
    }
    long now = clock.millis();
    Proof client = null;
    String outage = null;
    try {
      client = spiffe == null ? null : spiffe.client(peer, now);
    } catch (CredentialException e) {
      outage =
          ignore(
              "The peer's SPIFFE credential cannot be verified, so the"
                  + " request goes on without that identity",
              e,
              null);
    }
    Proof token = null;
    Proof svidToken = null;
    for (TokenReader reader : readers) {
      try {
        Proof proof = reader.read(headers, now);
        if (proof != null && proof.spiffeId() != null) {
          svidToken = proof;
        } else if (proof != null) {
          checkBinding(reader, proof.value(), peer);
          token = token == null ? proof : token.onlyWhile(proof::holdsAt);
        }
      } catch (CredentialException e) {
        if (!reader.ignoresFailure(headers)) {
          throw e;
        }
        outage = ignore("A token cannot be verified, so the request goes on without it", e, outage);
      }
    }
    return new Identity(token, svidToken, client, outage, clock);
  }

  /** Logs a failure, and returns the outage that is known after it. */
  private static @Nullable String ignore(
      String effect, CredentialException failure, @Nullable String outage) {
    LOG.debug("{}: {}", effect, RegoString.of(String.valueOf(failure.getMessage())));
    return failure.isOutage() ? failure.getMessage() : outage;
  }

  /** Holds a token that a framework has verified to the binding that its issuer here demands. */
  public void checkBinding(RegoObject claims, Peer peer) throws CredentialException {
    for (TokenReader reader : readers) {
      checkBinding(reader, claims, peer);
    }
  }

  private void checkBinding(TokenReader reader, RegoObject claims, Peer peer)
      throws CredentialException {
    if (verifiesBindings) {
      reader.checkBinding(
          claims,
          () ->
              spiffe == null
                  ? peer.ownThumbprint()
                  : spiffe.clientThumbprint(peer, clock.millis()));
    }
  }

  /** Returns how long a chain still proves its ID, or null if it is no SVID of a trusted domain. */
  public @Nullable Duration svidValidFor(List<X509Certificate> chain) {
    return spiffe == null ? null : spiffe.validFor(chain, clock.millis());
  }

  /** Returns this workload's own SPIFFE identity, which is empty if it is not known. */
  public Identity workload() {
    return new Identity(
        null, null, spiffe == null ? null : spiffe.workload(clock.millis()), null, clock);
  }

  /** Stops loading keys. Those that were loaded serve until they are stale. */
  @Override
  public void close() {
    refresher.close();
  }
}
