package dev.regate.internal.enforcement.identity.jwt;

import com.nimbusds.jose.util.Base64URL;
import dev.regate.identity.JwtIssuer;
import dev.regate.internal.enforcement.identity.trust.CredentialException;
import dev.regate.internal.enforcement.identity.trust.KeyText;
import dev.regate.internal.enforcement.identity.trust.Proof;
import dev.regate.internal.enforcement.identity.trust.ProofCache;
import dev.regate.internal.enforcement.identity.trust.Refresher;
import dev.regate.internal.language.value.RegoObject;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the token in one place, and verifies it unless it has passed before. Its {@code iss}
 * selects the keys that check it.
 */
public final class TokenReader {
  /** A token as a key of the cache. */
  private record Text(String token) {
    private static final int HASHED_CHARS = 24;

    /** Hashing a whole token costs more than the rest of a hit, and its end is a signature. */
    @Override
    public int hashCode() {
      int hash = 0;
      for (int i = Math.max(0, token.length() - HASHED_CHARS); i < token.length(); i++) {
        hash = 31 * hash + token.charAt(i);
      }
      return hash;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Text text && token.equals(text.token);
    }
  }

  private final TokenPlace place;
  private final Map<String, Issuer> issuers = new HashMap<>();
  private ProofCache.@Nullable Verifier<ParsedJwt> svids;
  private final ProofCache<Text> cache =
      new ProofCache<>(
          text -> text.token().length(), text -> verify(ParsedJwt.parse(text.token())));

  private TokenReader(TokenPlace place) {
    this.place = place;
  }

  /**
   * Starts the issuers' sources of keys, and returns a reader for each place, in the order of the
   * settings.
   *
   * @param svids verifies the JWT-SVIDs in a place
   */
  public static List<TokenReader> start(
      List<JwtIssuer> issuers,
      Map<TokenPlace, ProofCache.Verifier<ParsedJwt>> svids,
      Refresher refresher) {
    Map<TokenPlace, TokenReader> readers = new LinkedHashMap<>();
    for (JwtIssuer settings : issuers) {
      Issuer issuer = new Issuer((IssuerSettings) settings, refresher);
      for (TokenPlace place : issuer.settings.places()) {
        readers.computeIfAbsent(place, TokenReader::new).add(issuer);
      }
    }
    svids.forEach(
        (place, verifier) -> readers.computeIfAbsent(place, TokenReader::new).svids = verifier);
    return List.copyOf(readers.values());
  }

  private void add(Issuer issuer) {
    for (String name : issuer.settings.names()) {
      if (issuers.putIfAbsent(name, issuer) != null) {
        throw new IllegalArgumentException("the issuer " + name + " is configured twice");
      }
    }
  }

  /** Returns null if there is no token. */
  public @Nullable Proof read(Function<String, List<String>> headers, long now)
      throws CredentialException {
    String token = place.find(headers);
    return token == null ? null : cache.verify(new Text(token), now);
  }

  /** Checks verified claims against a request's client. The cache must not remember the result. */
  public void checkBinding(RegoObject claims, Supplier<@Nullable Base64URL> client)
      throws CredentialException {
    Issuer issuer = issuerOf(claims);
    if (issuer != null && issuer.settings.verifyBinding()) {
      CertificateBinding.check(claims, client);
    }
  }

  /**
   * Returns whether the token, which has failed, counts as absent. That is up to the issuer that it
   * names, or else to all issuers of this place.
   */
  public boolean ignoresFailure(Function<String, List<String>> headers) {
    long lenient = issuers.values().stream().filter(TokenReader::isLenient).count();
    if (lenient == 0 || lenient == issuers.size()) {
      return lenient > 0;
    }
    try {
      String token = place.find(headers);
      return token != null && isLenient(issuerOf(ParsedJwt.parse(token).claims()));
    } catch (CredentialException namesNoIssuer) {
      return false;
    }
  }

  private static boolean isLenient(@Nullable Issuer issuer) {
    return issuer != null && issuer.settings.onInvalid() == JwtIssuer.OnInvalid.ANONYMOUS;
  }

  private Proof verify(ParsedJwt token) throws CredentialException {
    Issuer issuer = issuerOf(token.claims());
    if (issuer != null) {
      return issuer.verify(token);
    } else if (svids != null) {
      return svids.verify(token);
    }
    throw new CredentialException(
        "the token's issuer is not trusted: its iss claim must equal"
            + " jwt.issuer exactly, including any slash at the end");
  }

  private @Nullable Issuer issuerOf(RegoObject claims) {
    return issuers.get(KeyText.string(claims, "iss"));
  }
}
