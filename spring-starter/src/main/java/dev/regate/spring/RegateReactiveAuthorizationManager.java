package dev.regate.spring;

import dev.regate.authz.Authorizer;
import dev.regate.spring.internal.SecuredRequest;
import dev.regate.spring.internal.reactive.Passage;
import java.util.Objects;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.authorization.ReactiveAuthorizationManager;
import org.springframework.security.core.Authentication;
import org.springframework.security.web.server.authorization.AuthorizationContext;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/**
 * Lets a Rego policy authorize WebFlux requests in Spring Security. Inject the starter's bean where
 * you build your {@code SecurityWebFilterChain}:
 *
 * <pre>{@code
 * http.authorizeExchange(exchanges -> exchanges.anyExchange().access(regate));
 * }</pre>
 *
 * <p>The manager always grants or denies, and never abstains. It is thread-safe, and does not
 * evaluate the policy on the event loop.
 *
 * <p>The starter adds filters to each {@code SecurityWebFilterChain} bean, which apply the changes
 * that a decision makes, such as new headers. Outside such a chain, a request that needs those
 * filters is denied.
 */
public final class RegateReactiveAuthorizationManager
    implements ReactiveAuthorizationManager<AuthorizationContext> {
  private final Authorizer authorizer;

  /** Creates a manager that asks the given authorizer, and never closes it. */
  public RegateReactiveAuthorizationManager(Authorizer authorizer) {
    this.authorizer = Objects.requireNonNull(authorizer, "authorizer");
  }

  /** Emits the policy's {@link RegateDecision}. */
  @Override
  public Mono<AuthorizationResult> authorize(
      Mono<Authentication> authentication, AuthorizationContext context) {
    return decide(authentication, context).cast(AuthorizationResult.class);
  }

  /**
   * Does the same as {@link #authorize}.
   *
   * @deprecated Spring Security 6 requires it, and 7 has removed it.
   */
  @Deprecated
  @Override
  public Mono<AuthorizationDecision> check(
      Mono<Authentication> authentication, AuthorizationContext context) {
    return decide(authentication, context);
  }

  private Mono<AuthorizationDecision> decide(
      Mono<Authentication> authentication, AuthorizationContext context) {
    ServerWebExchange exchange = context.getExchange();

    return authentication
        .singleOptional()
        .flatMap(
            user ->
                Passage.judge(
                        exchange,
                        authorizer,
                        SecuredRequest.completing(
                            exchange.getApplicationContext(),
                            user.orElse(null),
                            context.getVariables()))
                    .doOnNext(
                        verdict ->
                            SecuredRequest.noteVerified(
                                exchange.getApplicationContext(),
                                user.orElse(null),
                                authorizer,
                                verdict)))
        .map(RegateDecision::new);
  }
}
