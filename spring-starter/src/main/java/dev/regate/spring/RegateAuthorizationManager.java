package dev.regate.spring;

import dev.regate.authz.Authorizer;
import dev.regate.servlet.internal.Exchange;
import dev.regate.spring.internal.servlet.Dispatch;
import dev.regate.spring.internal.servlet.Link;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.security.authorization.AuthorizationDecision;
import org.springframework.security.authorization.AuthorizationManager;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.web.access.intercept.RequestAuthorizationContext;

/**
 * Lets a Rego policy authorize servlet requests in Spring Security. Inject the starter's bean where
 * you build your {@code SecurityFilterChain}:
 *
 * <pre>{@code
 * http.authorizeHttpRequests(requests -> requests.anyRequest().access(regate));
 * }</pre>
 *
 * <p>The manager always grants or denies, and never abstains. It is thread-safe.
 *
 * <p>The starter adds filters to each {@code SecurityFilterChain} bean. They let the application
 * read a body that the policy has already read, and apply the changes that a decision makes, such
 * as new headers. Outside such a chain, a request that needs those filters is denied.
 */
public final class RegateAuthorizationManager
    implements AuthorizationManager<RequestAuthorizationContext> {
  private static final AuthorizationDecision ERROR_PAGE = new AuthorizationDecision(true);

  private final Authorizer authorizer;

  /** Creates a manager that asks the given authorizer, and never closes it. */
  public RegateAuthorizationManager(Authorizer authorizer) {
    this.authorizer = Objects.requireNonNull(authorizer, "authorizer");
  }

  /**
   * Asks the policy about a request, and returns its {@link RegateDecision}. An error dispatch is
   * granted without asking the policy.
   */
  @Override
  public AuthorizationResult authorize(
      Supplier<Authentication> authentication, RequestAuthorizationContext context) {
    return decide(authentication, context);
  }

  /**
   * Does the same as {@link #authorize}.
   *
   * @deprecated Spring Security 6 requires it, and 7 has removed it.
   */
  @Deprecated
  @Override
  public AuthorizationDecision check(
      Supplier<Authentication> authentication, RequestAuthorizationContext context) {
    return decide(authentication, context);
  }

  private AuthorizationDecision decide(
      Supplier<Authentication> authentication, RequestAuthorizationContext context) {
    HttpServletRequest request = context.getRequest();
    Link link = Link.askedAboutBy(request);
    if (link != null) {
      return new RegateDecision(
          link.judge(authorizer, resolve(authentication), context.getVariables()));
    } else if (Exchange.rendersError(request)) {
      return ERROR_PAGE;
    }
    return new RegateDecision(
        Dispatch.judge(request, authorizer, resolve(authentication), context.getVariables()));
  }

  private static @Nullable Authentication resolve(Supplier<Authentication> authentication) {
    try {
      return authentication.get();
    } catch (AuthenticationException absent) {
      // Spring throws it where anonymous authentication is turned off.
      return null;
    }
  }
}
