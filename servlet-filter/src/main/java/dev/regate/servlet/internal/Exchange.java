package dev.regate.servlet.internal;

import dev.regate.authz.Authorizer;
import dev.regate.authz.Request;
import dev.regate.authz.Verdict;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What one filter remembers of one request, from its first dispatch to its last. */
public final class Exchange {
  /** The name of the request's attribute that holds the verdict on the current dispatch. */
  public static final String VERDICT = Verdict.class.getName();

  private final HttpServletRequest client;
  private final List<String> roles;
  private final @Nullable String clientQuery;
  private final BodyBuffer body;

  /** The latest, which leads to the others. Most requests have only one. */
  private @Nullable Admission admitted;

  /** Each query string that a verdict has made of the client's. */
  private Set<String> rewrittenQueries = Set.of();

  /** {@code written} is the dispatch's own query, and {@code query} the one that the policy saw. */
  private record Admission(
      Authorizer authorizer,
      String path,
      @Nullable String written,
      @Nullable String query,
      Verdict verdict,
      @Nullable Admission before) {
    Verdict firstVerdict() {
      Admission first = this;
      while (first.before != null) {
        first = first.before;
      }
      return first.verdict;
    }
  }

  /** Takes the roles about which to ask the container. */
  public Exchange(HttpServletRequest client, List<String> roles) {
    this.client = client;
    this.roles = roles;
    Undertow.alignQuery(client);
    this.clientQuery = client.getQueryString();
    ReplayRequest kept = replaying(client, BodyBuffer::isKeeping);
    this.body = kept == null ? new BodyBuffer(client) : kept.body();
    body.keep(false);
  }

  /** Returns whether this is an error dispatch, or the view to which an error page forwards. */
  public static boolean rendersError(HttpServletRequest request) {
    return request.getDispatcherType() == DispatcherType.ERROR
        || (request.getDispatcherType() != DispatcherType.REQUEST
            && request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) != null);
  }

  /**
   * Returns the verdict on a dispatch, asking the policy unless it has admitted that target.
   *
   * @param complete adds to the view what the container does not know
   */
  public synchronized Verdict judge(
      HttpServletRequest dispatch, Authorizer authorizer, UnaryOperator<Request> complete) {
    Route route = Route.of(dispatch);
    Route file = route.welcomeFile();
    if (file == null) {
      return judge(route, dispatch, authorizer, complete);
    }
    Verdict onFolder = judge(route.folder(), dispatch, authorizer, complete);
    return onFolder.isAllowed() ? judge(file, dispatch, authorizer, complete) : onFolder;
  }

  private Verdict judge(
      Route route,
      HttpServletRequest dispatch,
      Authorizer authorizer,
      UnaryOperator<Request> complete) {
    String whole = route.query() == null ? null : Undertow.queryOfDecodedDispatch(dispatch);
    String query = whole != null ? whole : withEnclosingQuery(route.query(), lastApplied(dispatch));
    for (Admission earlier = admitted; earlier != null; earlier = earlier.before()) {
      if (earlier.authorizer() == authorizer
          && earlier.path().equals(route.routed())
          && Objects.equals(earlier.query(), query)) {
        return earlier.verdict();
      }
    }
    // The policy always sees the client's headers: an earlier verdict may have removed the token.
    var view =
        new RequestView(
            client, dispatch, RequestView.contextPathOf(dispatch), route.uri(), query, roles);
    Verdict verdict = authorizer.authorize(complete.apply(view), body);
    if (verdict.isAllowed()) {
      admitted = new Admission(authorizer, route.routed(), route.query(), query, verdict, admitted);
    }
    return verdict;
  }

  /** Returns the request as a target with no verdict of its own, such as an error page, sees it. */
  public synchronized HttpServletRequest present(
      HttpServletRequest request, HttpServletResponse response) {
    if (outermost(request) != null) {
      return request;
    }
    boolean replays = replaying(request, buffer -> buffer == body) != null;
    HttpServletRequest whole = replays ? request : new ReplayRequest(request, body);
    Verdict first = admitted == null ? null : admitted.firstVerdict();
    return new AdmittedRequest(first == null ? whole : change(whole, first), response, this, first);
  }

  /** Returns the request as the target of a verdict is to see it. */
  public synchronized HttpServletRequest present(
      HttpServletRequest request, HttpServletResponse response, Verdict verdict) {
    HttpServletRequest whole = present(request, response);
    return lastApplied(whole) == verdict
        ? whole
        : new AdmittedRequest(change(whole, verdict), response, this, verdict);
  }

  /** Adds a verdict's response headers, but no line that an earlier dispatch has added. */
  public static void addResponseHeaders(Verdict verdict, HttpServletResponse response) {
    if (verdict.responseHeaders().isEmpty()) {
      return;
    }
    verdict
        .responseHeaders()
        .forEach(
            (name, values) -> {
              List<String> present = List.copyOf(response.getHeaders(name));
              for (String value : values) {
                if (!present.contains(value)) {
                  response.addHeader(name, value);
                }
              }
            });
  }

  public void firstDispatchEnded() {
    body.firstDispatchEnded();
  }

  // A dispatch adds its parameters in front of those it had, and the policy must see them all.
  private @Nullable String withEnclosingQuery(@Nullable String query, @Nullable Verdict applied) {
    String written = clientQuery;
    String enclosing = clientQuery;
    for (Admission earlier = admitted; earlier != null; earlier = earlier.before()) {
      if (earlier.verdict() == applied) {
        written = earlier.written();
        enclosing = earlier.query();
        break;
      }
    }
    if (query == null || query.equals(written) || rewrittenQueries.contains(query)) {
      return enclosing;
    }
    return enclosing == null ? query : query + "&" + enclosing;
  }

  private HttpServletRequest change(HttpServletRequest request, Verdict verdict) {
    HttpServletRequest changed = request;
    if (!verdict.headerChanges().isEmpty()) {
      changed = new ChangedHeadersRequest(changed, verdict.headerChanges());
    }
    if (!verdict.queryChanges().isEmpty()) {
      changed = new ChangedQueryRequest(changed, verdict);
      if (changed.getQueryString() != null) {
        rewrittenQueries = new HashSet<>(rewrittenQueries);
        rewrittenQueries.add(changed.getQueryString());
      }
    }
    return changed;
  }

  private @Nullable Verdict lastApplied(HttpServletRequest request) {
    AdmittedRequest ours = outermost(request);
    return ours == null ? null : ours.verdict();
  }

  private @Nullable AdmittedRequest outermost(HttpServletRequest request) {
    ServletRequest layer = request;
    while (layer instanceof ServletRequestWrapper wrapper) {
      if (wrapper instanceof AdmittedRequest ours && ours.exchange() == this) {
        return ours;
      }
      layer = wrapper.getRequest();
    }
    return null;
  }

  private static @Nullable ReplayRequest replaying(
      ServletRequest request, Predicate<BodyBuffer> wanted) {
    ServletRequest layer = request;
    while (layer instanceof ServletRequestWrapper wrapper) {
      if (wrapper instanceof ReplayRequest replay && wanted.test(replay.body())) {
        return replay;
      }
      layer = wrapper.getRequest();
    }
    return null;
  }
}
