package dev.regate.spring.internal.routes;

import dev.regate.Prediction;
import dev.regate.authz.Authorizer;
import dev.regate.authz.RouteTable;
import dev.regate.spi.RequestPredictor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes one table, from the routes and the rules as they are now. */
public final class RouteTables {
  private final WebStack stack;
  private final RequestPredictor policy;
  private final @Nullable SecurityRules security;
  private final List<Route> routes;
  private final Set<String> contextPaths = new TreeSet<>();
  private final @Nullable String servletPath;
  private final @Nullable String bypass;

  public RouteTables(WebStack stack, Authorizer authorizer) {
    this.stack = stack;
    this.policy = authorizer.predictor();
    this.security = stack.isSecured() ? new SecurityRules(stack, authorizer) : null;
    this.routes = stack.routes();
    contextPaths.add(stack.contextPath());
    if (stack.followsForwardedPrefix()) {
      // A prefix that is not listed can only get a request refused.
      contextPaths.addAll(policy.forwardedPrefixes());
    }
    this.servletPath = stack.servletPath();
    this.bypass = stack.bypass();
  }

  /** Takes roles that should have a column, whether they are found or not. */
  public RouteTable table(List<String> moreRoles) {
    List<Column> columns = columns(moreRoles);
    Map<List<String>, List<Prediction>> rows =
        new TreeMap<>(
            Comparator.<List<String>, String>comparing(key -> key.get(1))
                .thenComparing(key -> key.get(0)));
    for (Route route : routes) {
      List<Prediction> answers = answers(route, columns);
      add(rows, route, answers);
      if ("GET".equals(route.method())) {
        // The same handler serves HEAD, which a rule about GET does not cover.
        Route head = route.withMethod("HEAD");
        List<Prediction> ofHead = answers(head, columns);
        if (IntStream.range(0, columns.size())
            .anyMatch(
                i ->
                    answers.get(i).equals(Prediction.DENIED)
                        && !ofHead.get(i).equals(Prediction.DENIED))) {
          add(rows, head, ofHead);
        }
      }
    }
    return new RouteTable(
        columns.stream().map(Column::name).toList(),
        rows.entrySet().stream()
            .map(
                row -> new RouteTable.Row(row.getKey().get(0), row.getKey().get(1), row.getValue()))
            .toList());
  }

  /** Handlers that differ only in a media type or the like share a row. */
  private static void add(
      Map<List<String>, List<Prediction>> rows, Route route, List<Prediction> answers) {
    rows.merge(
        List.of(Objects.requireNonNullElse(route.method(), "*"), route.label()),
        answers,
        (first, second) ->
            IntStream.range(0, first.size())
                .mapToObj(
                    i ->
                        Answers.either(
                            first.get(i), second.get(i), List.of("which handler is chosen")))
                .toList());
  }

  private List<Column> columns(List<String> moreRoles) {
    SortedMap<String, Column> claims = new TreeMap<>();
    List<String> roles = new ArrayList<>(moreRoles);
    Set<String> authorities = new TreeSet<>();
    for (RequestPredictor.Role role : policy.roles()) {
      if (role.field().size() > 1) {
        Column claim = Column.of(role);
        claims.putIfAbsent(claim.name(), claim);
      } else if (role.isElement()) {
        (role.field().get(0).equals("roles") ? roles : authorities).add(role.name());
      }
    }
    Map<String, Column> columns =
        new LinkedHashMap<>(Map.of(RouteTable.ANONYMOUS, Column.ANONYMOUS));
    if (security != null) {
      roles.stream().map(security::authorityOf).forEach(authorities::add);
      authorities.addAll(security.configuredAuthorities());
      for (String authority : authorities) {
        Column column = security.callerWith(authority);
        // The authorities ADMIN and ROLE_ADMIN would have one name.
        String name = columns.containsKey(column.name()) ? authority : column.name();
        columns.putIfAbsent(name, new Column(name, column.authorities(), column.identity()));
      }
    } else if (!moreRoles.isEmpty()) {
      throw new IllegalArgumentException(
          "only Spring Security gives a caller roles, such as " + moreRoles);
    }
    columns.putAll(claims);
    return List.copyOf(columns.values());
  }

  private List<Prediction> answers(Route route, List<Column> columns) {
    PathTemplate path =
        servletPath == null ? PathTemplate.UNKNOWN : route.path().under(servletPath);
    String template = mayLackTemplate(route) ? null : route.template();
    List<RouteInput> inputs =
        contextPaths.stream()
            .map(prefix -> new RouteInput(route.method(), template, path, path.under(prefix)))
            .toList();
    Function<Object, Prediction> byPolicy =
        identity ->
            inputs.stream()
                .map(input -> policy.predict(input.fields(identity)))
                .reduce((one, other) -> Answers.either(one, other, List.of("X-Forwarded-Prefix")))
                .orElseThrow();
    Prediction later =
        route.laterChecks().isEmpty()
            ? Prediction.ALLOWED
            : Prediction.dependsOn(route.laterChecks());
    List<Prediction> answers = new ArrayList<>();
    for (Column caller : columns) {
      Prediction answer =
          security == null
              ? byPolicy.apply(caller.identity())
              : security.predict(new SecurityMatchers(stack, route, path), caller, byPolicy);
      if (bypass != null) {
        answer = Answers.either(answer, Prediction.ALLOWED, List.of(bypass));
      }
      answers.add(Answers.both(answer, later));
    }
    return answers;
  }

  /** The policy is told of no template where a form's field could choose another handler. */
  private boolean mayLackTemplate(Route route) {
    return routes.stream()
        .filter(Route::isChosenByParameter)
        .filter(
            other ->
                other.method() == null
                    || route.method() == null
                    || other.method().equals(route.method()))
        .anyMatch(other -> other.path().matches(route.path(), "").isPossible());
  }
}
