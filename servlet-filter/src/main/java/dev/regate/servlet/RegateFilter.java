package dev.regate.servlet;

import dev.regate.authz.Authorizer;
import dev.regate.authz.Verdict;
import dev.regate.servlet.internal.Denial;
import dev.regate.servlet.internal.Exchange;
import dev.regate.servlet.internal.UpgradeFilters;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A servlet filter that admits a request only if a Rego policy allows it. It is thread-safe.
 *
 * <pre>{@code
 * FilterRegistration.Dynamic filter = servletContext.addFilter("regate", new RegateFilter(authorizer));
 * filter.setAsyncSupported(true);
 * filter.addMappingForUrlPatterns(EnumSet.allOf(DispatcherType.class), false, "/*");
 * }</pre>
 *
 * <p>Map it to every path and dispatcher type, with async support, ahead of any filter that reads
 * the body or a parameter. A forward, include or async dispatch is evaluated unless the request has
 * already been admitted to that path and query. An error page is never evaluated.
 */
public final class RegateFilter implements Filter {

  // One name a filter, so that a request admitted by one policy is still shown to another.
  private final String exchangeAttribute = Exchange.class.getName() + "." + UUID.randomUUID();
  private final boolean configuredInCode;
  private volatile @Nullable Guard guard;

  /** Creates a filter that {@link #init} sets up from its init-params. */
  public RegateFilter() {
    this.configuredInCode = false;
  }

  /**
   * Creates a filter that asks the given authorizer, and never closes it. It takes no init-params.
   */
  public RegateFilter(Authorizer authorizer) {
    this(authorizer, List.of());
  }

  /**
   * Creates a filter as {@link #RegateFilter(Authorizer)} does, and also tells the policy the
   * user's roles. A servlet container cannot list a user's roles, so you name the roles to test
   * for. The policy sees the roles that the user has as {@code input.identity.authorities}.
   */
  public RegateFilter(Authorizer authorizer, Collection<String> roles) {
    this.configuredInCode = true;
    this.guard = new Guard(Objects.requireNonNull(authorizer, "authorizer"), List.copyOf(roles));
  }

  /** Returns the verdict on the current dispatch, or empty if no filter has judged the request. */
  public static Optional<Verdict> verdict(ServletRequest request) {
    return request.getAttribute(Exchange.VERDICT) instanceof Verdict verdict
        ? Optional.of(verdict)
        : Optional.empty();
  }

  /**
   * Loads the policies that the init-params name, unless the filter was given an authorizer. It
   * also moves the container's WebSocket filter behind this filter, so that the policy decides
   * handshakes too.
   *
   * @throws ServletException if a parameter is unknown, missing or invalid, a policy does not load,
   *     or a handshake could get past the policy
   */
  @Override
  public void init(FilterConfig config) throws ServletException {
    UpgradeFilters.putBehind(config);
    if (!configuredInCode) {
      guard = InitParameters.guard(config);
    } else if (config.getInitParameterNames().hasMoreElements()) {
      throw new ServletException(
          "a RegateFilter that is given an Authorizer takes no init-params, but has "
              + Collections.list(config.getInitParameterNames()));
    }
  }

  /** Closes the authorizer if {@link #init} has built it. */
  @Override
  public void destroy() {
    Guard current = guard;
    if (!configuredInCode && current != null) {
      current.close();
    }
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (!(request instanceof HttpServletRequest in
        && response instanceof HttpServletResponse out)) {
      throw new ServletException("RegateFilter guards only HTTP requests");
    }
    Guard current = guard;
    if (current == null) {
      throw new ServletException("RegateFilter has no policy because init() was not called");
    }
    if (in.getAttribute(exchangeAttribute) instanceof Exchange exchange) {
      if (Exchange.rendersError(in)) {
        chain.doFilter(exchange.present(in, out), out);
      } else {
        enforce(current.authorizer(), exchange, in, out, chain);
      }
    } else if (Exchange.rendersError(in)) {
      chain.doFilter(in, out);
    } else {
      var exchange = new Exchange(in, current.roles());
      in.setAttribute(exchangeAttribute, exchange);
      try {
        enforce(current.authorizer(), exchange, in, out, chain);
      } finally {
        exchange.firstDispatchEnded();
      }
    }
  }

  private static void enforce(
      Authorizer authorizer,
      Exchange exchange,
      HttpServletRequest in,
      HttpServletResponse out,
      FilterChain chain)
      throws IOException, ServletException {
    Verdict verdict = exchange.judge(in, authorizer, view -> view);
    Object outer = in.getAttribute(Exchange.VERDICT);
    in.setAttribute(Exchange.VERDICT, verdict);
    if (in.getDispatcherType() == DispatcherType.INCLUDE) {
      // An include can set neither status nor headers, so a denied one is only left out.
      try {
        if (verdict.isAllowed()) {
          chain.doFilter(exchange.present(in, out, verdict), out);
        }
      } finally {
        in.setAttribute(Exchange.VERDICT, outer);
      }
    } else if (verdict.isAllowed()) {
      Exchange.addResponseHeaders(verdict, out);
      chain.doFilter(exchange.present(in, out, verdict), out);
    } else {
      Denial.send(verdict, in, out);
    }
  }
}
