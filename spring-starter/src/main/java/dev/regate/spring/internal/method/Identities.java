package dev.regate.spring.internal.method;

import dev.regate.Value;
import dev.regate.authz.Authorizer;
import dev.regate.authz.Caller;
import dev.regate.authz.Verdict;
import dev.regate.spring.internal.Callers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;

/** Makes {@code input.identity} for a decision that is not about a request. */
public final class Identities {
  private static final String HIDDEN =
      "is not available to this expression in WebFlux: use"
          + " @RegatePreAuthorize, @RegatePostAuthorize"
          + " or @RegatePostFilter on a method that returns a Mono or a Flux";
  private static final String LEFT_BEHIND =
      "is not available here, because it is kept with the request"
          + " and not in the Authentication: make this decision on the"
          + " request's thread or in its Reactor context";

  private static final MethodInput.Unknown IN_DOUBT =
      new MethodInput.Unknown(
          "is unknown under regate.strict-identity, since no request that a policy has judged had this Authentication");

  private Identities() {}

  /** Returns what Spring Security knows, and what the verdict on the request has verified. */
  public static Optional<Value> of(@Nullable Caller caller, Optional<Verdict> verdict) {
    return asValue(fields(caller, verdict));
  }

  /** Returns the identity as a method's rule would see it, for any number of decisions. */
  public static Optional<Value> of(
      Callers callers,
      @Nullable Authentication user,
      Optional<Verdict> verdict,
      boolean servesRequest) {
    Origin origin = Origin.of(verdict, verdict.isPresent() || servesRequest);
    Map<String, Object> fields = fields(callers, user, origin);
    Optional<Value> identity = asValue(fields);
    // The log of the first decision would close the fields that are still unread.
    fields.forEach(
        (name, field) -> {
          if (!(field instanceof MethodInput.Unknown)) {
            identity.orElseThrow().field(name);
          }
        });
    return identity;
  }

  /** Returns the identity of a method's caller, or null if there is none. */
  static @Nullable Object of(
      Callers callers,
      @Nullable Authentication user,
      Origin origin,
      Supplier<List<Authorizer>> authorizers) {
    // Spring gives the expressions of all such requests one anonymous user, or none.
    if (origin.reach() == Origin.Reach.HIDDEN
        && callers.of(user) == null
        && authorizers.get().stream().anyMatch(one -> one.verifiesJwt() || one.verifiesSpiffe())) {
      // An object would pass for somebody who has signed in.
      return new MethodInput.Unknown(HIDDEN);
    }
    return asValue(fields(callers, user, origin)).orElse(null);
  }

  /**
   * A field that Regate has verified for a request which is out of reach fails the decision that
   * reads it, since undefined would silence a rule that denies.
   */
  private static Map<String, Object> fields(
      Callers callers, @Nullable Authentication user, Origin origin) {
    Map<String, Object> identity = fields(callers.of(user), origin.verdict());
    if (origin.reach() != Origin.Reach.IN_REACH) {
      var unknown =
          new MethodInput.Unknown(origin.reach() == Origin.Reach.HIDDEN ? HIDDEN : LEFT_BEHIND);
      callers.verifiedWith(user).forEach(name -> identity.putIfAbsent(name, unknown));
      callers.inDoubt(user).forEach(name -> identity.putIfAbsent(name, IN_DOUBT));
    }
    return identity;
  }

  private static Optional<Value> asValue(Map<String, Object> identity) {
    return identity.isEmpty() ? Optional.empty() : Optional.of(MethodInput.of(identity));
  }

  private static Map<String, Object> fields(@Nullable Caller caller, Optional<Verdict> verdict) {
    Map<String, Object> identity = new HashMap<>();
    Optional<Value> sender = verdict.flatMap(Verdict::identity);
    sender.flatMap(known -> known.field("spiffe")).ifPresent(id -> identity.put("spiffe", id));
    for (String name : List.of("jwt", "claims")) {
      sender
          .filter(known -> !namesAnother(known, caller))
          .flatMap(known -> known.field(name))
          .ifPresent(claims -> identity.put(name, claims));
    }
    if (caller != null) {
      identity.putAll(Map.of("name", caller.name(), "authorities", caller.authorities()));
      caller.roles().ifPresent(roles -> identity.put("roles", roles));
      caller.claims().ifPresent(claims -> identity.put("jwt", claims));
      caller.claims().or(caller::loginClaims).ifPresent(claims -> identity.put("claims", claims));
    }
    return identity;
  }

  /** Code can run as somebody else, who must not inherit the claims of the request's user. */
  private static boolean namesAnother(Value sender, @Nullable Caller caller) {
    return sender
        .field("name")
        .filter(name -> caller == null || !name.asString().equals(caller.name()))
        .isPresent();
  }
}
