package dev.regate.authz;

import java.net.URL;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A caller that a container or framework has authenticated. Immutable. */
public final class Caller {
  private final String name;
  private final List<String> authorities;
  private final @Nullable Map<String, ?> claims;

  private final @Nullable Map<String, ?> loginClaims;
  private final @Nullable List<String> roles;

  private Caller(
      String name,
      List<String> authorities,
      @Nullable Map<String, ?> claims,
      @Nullable Map<String, ?> loginClaims,
      @Nullable List<String> roles) {
    this.name = name;
    this.authorities = authorities;
    this.claims = claims;
    this.loginClaims = loginClaims;
    this.roles = roles;
  }

  /** Returns a caller with no token. */
  public static Caller of(String name, Collection<String> authorities) {
    return new Caller(
        Objects.requireNonNull(name, "name"), List.copyOf(authorities), null, null, null);
  }

  /**
   * Returns a copy with the claims of a token that your framework has verified. Regate then does
   * not verify the request's {@code Authorization} header again. It still refuses the request as
   * unauthenticated if the token's {@code exp} has passed by more than {@link
   * Authorizer.Builder#callerClockSkew}.
   *
   * @param claims the token's claims, which you must not change afterwards. A value may be anything
   *     that {@link dev.regate.Value#of} converts. An {@code Instant} or {@code Date} becomes
   *     seconds since the epoch, as in the token.
   */
  public Caller withClaims(Map<String, ?> claims) {
    return new Caller(name, authorities, asSigned(claims), loginClaims, roles);
  }

  /**
   * Returns a copy with the claims from the caller's login, such as the claims of an ID token. The
   * policy sees them as {@code input.identity.claims}, but not as {@code input.identity.jwt}. They
   * stay valid for as long as the session, regardless of their {@code exp}.
   *
   * @param claims the claims, in the same form as for {@link #withClaims}. If both are set, the
   *     claims of {@code withClaims} take precedence. A claim that cannot be converted to JSON is
   *     left out.
   */
  public Caller withLoginClaims(Map<String, ?> claims) {
    return new Caller(name, authorities, this.claims, asSigned(claims), roles);
  }

  /** Returns a copy with the given roles. Include the roles that other roles imply. */
  public Caller withRoles(Collection<String> roles) {
    return new Caller(name, authorities, claims, loginClaims, List.copyOf(roles));
  }

  private static Map<String, ?> asSigned(Map<String, ?> claims) {
    Map<String, @Nullable Object> signed = new HashMap<>();
    claims.forEach((claim, value) -> signed.put(claim, valueAsSigned(value)));
    return Collections.unmodifiableMap(signed);
  }

  private static @Nullable Object valueAsSigned(@Nullable Object claim) {
    if (claim instanceof URL issuer) {
      return issuer.toString();
    }
    Object value = claim instanceof Date date ? date.toInstant() : claim;
    return value instanceof Instant time ? (Object) time.getEpochSecond() : value;
  }

  /** Returns the caller's name, which the policy sees as {@code input.identity.name}. */
  public String name() {
    return name;
  }

  /**
   * Returns the caller's authorities, which the policy sees as {@code input.identity.authorities}.
   */
  public List<String> authorities() {
    return authorities;
  }

  /**
   * Returns the claims that the policy sees as {@code input.identity.jwt}, or empty if the caller
   * has no verified token.
   */
  public Optional<Map<String, ?>> claims() {
    return Optional.ofNullable(claims);
  }

  /** Returns the claims from {@link #withLoginClaims}, or empty. */
  public Optional<Map<String, ?>> loginClaims() {
    return Optional.ofNullable(loginClaims);
  }

  /**
   * Returns the roles that the policy sees as {@code input.identity.roles}, or empty if the
   * framework does not have roles.
   */
  public Optional<List<String>> roles() {
    return Optional.ofNullable(roles);
  }
}
