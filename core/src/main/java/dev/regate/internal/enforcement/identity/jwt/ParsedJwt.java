package dev.regate.internal.enforcement.identity.jwt;

import static dev.regate.internal.enforcement.identity.trust.CredentialException.require;

import dev.regate.internal.enforcement.identity.trust.CredentialException;
import dev.regate.internal.enforcement.identity.trust.KeyMaterial;
import dev.regate.internal.enforcement.identity.trust.KeyText;
import dev.regate.internal.enforcement.identity.trust.Proof;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A token that has been parsed. Its claims can be trusted only after {@link #verify}. */
public final class ParsedJwt {
  static final int MAX_LENGTH = 64 << 10;

  /** Far beyond any real date, and small enough to add a skew to in milliseconds. */
  private static final double MAX_SECONDS = 1e15;

  /** The span of time, in epoch milliseconds, and the trust on which a verified token rests. */
  public record Validity(long from, long until, LongPredicate trusted) {
    public Proof of(RegoObject value, @Nullable String spiffeId) {
      return new Proof(value, spiffeId, from, until, trusted);
    }
  }

  private final RegoObject header;
  private final RegoObject claims;
  private final byte[] content;
  private final byte[] signature;

  private ParsedJwt(RegoObject header, RegoObject claims, byte[] content, byte[] signature) {
    this.header = header;
    this.claims = claims;
    this.content = content;
    this.signature = signature;
  }

  /** The claims are parsed once, so the checks and the policy cannot read them differently. */
  public static ParsedJwt parse(String text) throws CredentialException {
    require(text.length() <= MAX_LENGTH, "the token is too long");
    String[] parts = text.split("\\.", 4);
    require(parts.length == 3, "the token does not have three parts");
    ParsedJwt token =
        new ParsedJwt(
            object(parts[0]),
            object(parts[1]),
            text.substring(0, text.lastIndexOf('.')).getBytes(StandardCharsets.US_ASCII),
            bytes(parts[2]));
    require(token.header.get("crit") == null, "the token has a critical header");
    for (String name : List.of("kid", "typ")) {
      RegoValue value = token.header.get(name);
      require(value == null || value instanceof RegoString, "the token's header is malformed");
    }
    return token;
  }

  private static RegoObject object(String part) throws CredentialException {
    try {
      return KeyText.object(
          StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes(part))).toString());
    } catch (CharacterCodingException | IllegalArgumentException e) {
      throw new CredentialException("a part of the token is not a JSON object with distinct keys");
    }
  }

  /** One spelling only, or a client could get round a list of revoked tokens by respelling. */
  private static byte[] bytes(String part) throws CredentialException {
    try {
      byte[] bytes = Base64.getUrlDecoder().decode(part);
      require(
          Base64.getUrlEncoder().withoutPadding().encodeToString(bytes).equals(part),
          "the token is not canonical Base64url");
      return bytes;
    } catch (IllegalArgumentException e) {
      throw new CredentialException("the token is not Base64url");
    }
  }

  public RegoObject claims() {
    return claims;
  }

  public @Nullable String header(String name) {
    return KeyText.string(header, name);
  }

  /** Checks the algorithm, the audience, the dates and the signature. */
  public Validity verify(TokenRules rules, KeyMaterial<List<SigningKey>> keys, Clock clock)
      throws CredentialException {
    String algorithm = Objects.requireNonNullElse(header("alg"), "");
    require(rules.algorithms().contains(algorithm), "the token's algorithm is not allowed");
    require(
        addresses(rules),
        "the token is for another audience: it names none of those in"
            + " jwt.audience (for a JWT-SVID, spiffe.jwt-audience)");
    long skew = rules.clockSkew().toMillis();
    long from = claims.get("nbf") == null ? Long.MIN_VALUE : millis("nbf") - skew;
    long until = millis("exp") + skew;
    long now = clock.millis();
    require(now < until, "the token has expired");
    require(from <= now, "the token is not valid yet");
    SigningKey key = findSigner(algorithm, keys, clock);
    return new Validity(
        from,
        until,
        time -> {
          List<SigningKey> trusted = keys.at(time);
          return trusted != null && trusted.contains(key);
        });
  }

  private SigningKey findSigner(String algorithm, KeyMaterial<List<SigningKey>> source, Clock clock)
      throws CredentialException {
    String id = header("kid");
    List<SigningKey> keys = source.at(clock.millis());
    SigningKey signer = signer(algorithm, keys);
    boolean upToDate = true;
    if (signer == null && (id == null || !names(keys, id))) {
      upToDate = source.refresh() && !source.isDown(clock.millis());
      List<SigningKey> fresh = source.at(clock.millis());
      signer = Objects.equals(fresh, keys) ? null : signer(algorithm, fresh);
      keys = fresh;
    }
    if (signer != null) {
      return signer;
    }
    String reason =
        keys == null
            ? "no keys are available for the token's issuer"
            : "no trusted key verifies the token's signature";
    throw upToDate
        ? new CredentialException(reason)
        : CredentialException.outage(reason + ", and the latest keys have not loaded");
  }

  private static boolean names(@Nullable List<SigningKey> keys, String id) {
    return keys != null && keys.stream().anyMatch(key -> id.equals(key.id()));
  }

  private @Nullable SigningKey signer(String algorithm, @Nullable List<SigningKey> keys) {
    String id = header("kid");
    for (SigningKey key : keys == null ? List.<SigningKey>of() : keys) {
      if ((id == null || key.id() == null || id.equals(key.id()))
          && (key.issuer() == null || Tenants.keyServes(key.issuer(), claims))
          && key.verifies(algorithm, content, signature)) {
        return key;
      }
    }
    return null;
  }

  private boolean addresses(TokenRules rules) {
    RegoValue named = claims.get(rules.audienceClaim());
    return (named instanceof RegoArray array ? array.elements().stream() : Stream.ofNullable(named))
        .anyMatch(one -> one instanceof RegoString && rules.audiences().contains(one.asString()));
  }

  private long millis(String name) throws CredentialException {
    if (!(claims.get(name) instanceof RegoNumber number)) {
      throw new CredentialException("the token has no numeric " + name);
    }
    double seconds = Double.parseDouble(number.spelling());
    return (long) (Math.max(-MAX_SECONDS, Math.min(seconds, MAX_SECONDS)) * 1000);
  }
}
