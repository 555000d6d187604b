package dev.regate.spring.internal;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.regate.Value;
import dev.regate.authz.Caller;
import dev.regate.authz.Verdict;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.security.access.hierarchicalroles.NullRoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.config.core.GrantedAuthorityDefaults;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.oauth2.core.OAuth2AuthenticatedPrincipal;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.authentication.AbstractOAuth2TokenAuthenticationToken;

/** Reads who is calling from Spring Security's {@link Authentication}. */
public final class Callers {
  private static final boolean HAS_RESOURCE_SERVER =
      Classpath.has("org.springframework.security.oauth2.server.resource.BearerTokenError");
  private static final boolean HAS_JWT =
      Classpath.has("org.springframework.security.oauth2.jwt.Jwt");

  private static final boolean HAS_OAUTH2 =
      Classpath.has("org.springframework.security.oauth2.core.OAuth2AuthenticatedPrincipal");
  private static final boolean HAS_CONFIG =
      Classpath.has("org.springframework.security.config.core.GrantedAuthorityDefaults");

  private static final String USUAL_PREFIX = "ROLE_";
  private static final List<String> VERIFIED_FIELDS = List.of("spiffe", "jwt", "claims");
  private static final List<String> VERIFIED_BESIDE_CLAIMS = List.of("spiffe");

  /** Notes nothing, since no context owns it. */
  private static final Callers UNCONFIGURED =
      new Callers(new NullRoleHierarchy(), USUAL_PREFIX, null, false);

  public static final String BEAN = "regateCallers";

  private final RoleHierarchy hierarchy;
  private final String rolePrefix;

  /** By the identity of the object, and only for as long as some thread or task holds it. */
  private final @Nullable Map<Authentication, Set<String>> verified;

  private final boolean strict;

  private Callers(
      RoleHierarchy hierarchy,
      String rolePrefix,
      @Nullable Map<Authentication, Set<String>> verified,
      boolean strict) {
    this.strict = strict;
    this.verified = verified;
    this.hierarchy = hierarchy;
    this.rolePrefix = rolePrefix;
  }

  /** Takes the role hierarchy and the prefix from the beans, as Spring Security does. */
  public static Callers configuredBy(BeanFactory beans, boolean strict) {
    GrantedAuthorityDefaults defaults =
        HAS_CONFIG ? beans.getBeanProvider(GrantedAuthorityDefaults.class).getIfUnique() : null;
    return new Callers(
        beans.getBeanProvider(RoleHierarchy.class).getIfUnique(NullRoleHierarchy::new),
        defaults == null ? USUAL_PREFIX : Objects.requireNonNullElse(defaults.getRolePrefix(), ""),
        Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .<Authentication, Set<String>>build()
            .asMap(),
        strict);
  }

  /** Returns the application's bean. A manager that the application has made is given none. */
  public static Callers in(@Nullable BeanFactory beans) {
    return beans != null && beans.containsBean(BEAN)
        ? beans.getBean(BEAN, Callers.class)
        : UNCONFIGURED;
  }

  public String rolePrefix() {
    return rolePrefix;
  }

  /** Returns null for a caller who is anonymous or not yet verified. */
  public @Nullable Caller of(@Nullable Authentication user) {
    if (user == null || !user.isAuthenticated() || user instanceof AnonymousAuthenticationToken) {
      return null;
    }
    // A token with no subject has no name.
    Caller caller =
        Caller.of(Objects.requireNonNullElse(user.getName(), ""), authorities(user))
            .withRoles(roles(user));
    Map<String, ?> claims = claims(user);
    if (claims != null) {
      return caller.withClaims(claims);
    }
    return HAS_OAUTH2 && user.getPrincipal() instanceof OAuth2AuthenticatedPrincipal login
        ? caller.withLoginClaims(login.getAttributes())
        : caller;
  }

  /**
   * Notes which fields a request has had besides what its {@code Authentication} holds. It keeps no
   * values, because the requests of a session share that object and not their credentials.
   */
  public void noteVerified(@Nullable Authentication user, Verdict verdict) {
    if (user == null || verified == null) {
      return;
    } else if (strict) {
      verified.putIfAbsent(user, Set.of());
    }
    Value identity = verdict.identity().orElse(null);
    if (identity == null) {
      return;
    }
    Set<String> known = verifiedWith(user);
    for (String name : claims(user) == null ? VERIFIED_FIELDS : VERIFIED_BESIDE_CLAIMS) {
      if (!known.contains(name) && identity.field(name).isPresent()) {
        verified.merge(user, Set.of(name), Callers::union);
      }
    }
  }

  private static Set<String> union(Set<String> known, Set<String> more) {
    Set<String> all = new HashSet<>(known);
    all.addAll(more);
    return all;
  }

  /** Returns the fields that {@link #noteVerified} has found. A job's own user has none. */
  public Set<String> verifiedWith(@Nullable Authentication user) {
    return user == null || verified == null ? Set.of() : verified.getOrDefault(user, Set.of());
  }

  /** Returns whether a user that no request has been noted for is in doubt. */
  public boolean isStrict() {
    return strict;
  }

  /**
   * Returns the fields that the user's request may have had, for all that is known. Nothing tells a
   * copy of a request's user from a job's own, so only a strict application doubts either.
   */
  public List<String> inDoubt(@Nullable Authentication user) {
    return strict
            && user != null
            && verified != null
            && !verified.containsKey(user)
            && of(user) != null
        ? VERIFIED_FIELDS
        : List.of();
  }

  /** Sorted, since a hierarchy gives them in no order. */
  private Set<String> roles(Authentication user) {
    Set<String> roles = new TreeSet<>();
    for (GrantedAuthority granted :
        hierarchy.getReachableGrantedAuthorities(user.getAuthorities())) {
      String authority = granted.getAuthority();
      if (authority != null && authority.startsWith(rolePrefix)) {
        roles.add(authority.substring(rolePrefix.length()));
      }
    }
    return roles;
  }

  /** Leaves out those that have no text. */
  public static List<String> authorities(Authentication user) {
    return user.getAuthorities().stream()
        .map(GrantedAuthority::getAuthority)
        .filter(Objects::nonNull)
        .toList();
  }

  private static @Nullable Map<String, ?> claims(Authentication user) {
    if (HAS_RESOURCE_SERVER && user instanceof AbstractOAuth2TokenAuthenticationToken<?> token) {
      return token.getTokenAttributes();
    } else if (HAS_JWT && user.getPrincipal() instanceof Jwt jwt) {
      return jwt.getClaims();
    }
    return HAS_JWT && user.getCredentials() instanceof Jwt jwt ? jwt.getClaims() : null;
  }
}
