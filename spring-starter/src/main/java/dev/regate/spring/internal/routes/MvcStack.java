package dev.regate.spring.internal.routes;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.FilterChainProxy;
import org.springframework.web.context.WebApplicationContext;
import org.springframework.web.filter.ForwardedHeaderFilter;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.function.RequestPredicates;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.support.RouterFunctionMapping;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.RequestMappingInfoHandlerMapping;
import org.springframework.web.servlet.resource.DefaultServletHttpRequestHandler;
import org.springframework.web.servlet.resource.ResourceHttpRequestHandler;

/** The routes and the filters of a Spring MVC application. */
public final class MvcStack extends WebStack {
  private final boolean secured;
  private final boolean hasOwnFilter;

  /** The application's own filter, in place of the starter's, may be mapped to some paths only. */
  public MvcStack(ApplicationContext context, boolean secured, boolean hasOwnFilter) {
    super(context);
    this.secured = secured;
    this.hasOwnFilter = hasOwnFilter;
  }

  @Override
  List<Route> routes() {
    return context
        .getBeanProvider(HandlerMapping.class)
        .orderedStream()
        .flatMap(this::routes)
        .toList();
  }

  private Stream<Route> routes(HandlerMapping mapping) {
    if (mapping instanceof RequestMappingInfoHandlerMapping controllers) {
      return controllers.getHandlerMethods().entrySet().stream()
          .flatMap(entry -> routes(entry.getKey(), entry.getValue()));
    } else if (mapping instanceof RouterFunctionMapping functions) {
      return new FunctionalRoutes(RouterFunctions.Visitor.class, RequestPredicates.Visitor.class)
          .of(functions.getRouterFunction());
    } else if (mapping instanceof AbstractUrlHandlerMapping urls) {
      Map<String, Object> handlers = new TreeMap<>(urls.getHandlerMap());
      handlers.values().removeIf(MvcStack::servesFiles);
      Optional.ofNullable(urls.getRootHandler()).ifPresent(root -> handlers.put("/", root));
      return Stream.concat(
          Route.of(List.of(), handlers.keySet(), null, false),
          urls.getDefaultHandler() == null ? Stream.empty() : Stream.of(Route.UNLISTED));
    }
    // That of a management port only asks the others.
    return Internals.springName(mapping).equals("CompositeHandlerMapping")
        ? Stream.empty()
        : Stream.of(Route.UNLISTED);
  }

  private static boolean servesFiles(Object handler) {
    return handler instanceof ResourceHttpRequestHandler
        || handler instanceof DefaultServletHttpRequestHandler;
  }

  private static Stream<Route> routes(RequestMappingInfo info, HandlerMethod handler) {
    var parsed = info.getPathPatternsCondition();
    if (parsed == null && isLenient(info.getActivePatternsCondition())) {
      return Stream.of(Route.UNLISTED);
    }
    return Route.of(
        info.getMethodsCondition().getMethods(),
        parsed == null ? info.getPatternValues() : parsed.getPatterns(),
        handler,
        !info.getParamsCondition().isEmpty());
  }

  /** The older way of matching can be set to take more paths than a template shows. */
  private static boolean isLenient(Object patterns) {
    return !Boolean.TRUE.equals(
            Internals.field(Internals.field(patterns, "pathMatcher"), "caseSensitive"))
        || Stream.of("useTrailingSlashMatch", "useSuffixPatternMatch")
            .anyMatch(option -> Boolean.TRUE.equals(Internals.field(patterns, option)));
  }

  @Override
  boolean followsForwardedPrefix() {
    return context.getBeanNamesForType(ForwardedHeaderFilter.class).length > 0
        || context.getBeansOfType(FilterRegistrationBean.class).values().stream()
            .anyMatch(
                bean -> bean.isEnabled() && bean.getFilter() instanceof ForwardedHeaderFilter);
  }

  @Override
  String contextPath() {
    ServletContext servlets =
        context instanceof WebApplicationContext web ? web.getServletContext() : null;
    String path = servlets == null ? "" : servlets.getContextPath();
    // A test's mock context has none.
    return path.isEmpty() ? pathProperty("server.servlet.context-path") : path;
  }

  @Override
  @Nullable String servletPath() {
    List<String> mappings = new ArrayList<>();
    for (ServletRegistrationBean<?> bean :
        context.getBeansOfType(ServletRegistrationBean.class).values()) {
      if (bean.getServlet() instanceof DispatcherServlet) {
        mappings.addAll(bean.getUrlMappings());
      }
    }
    if (mappings.isEmpty()) {
      return pathProperty("spring.mvc.servlet.path");
    }
    return mappings.size() == 1 && mappings.get(0).matches("/|.*/\\*")
        ? mappings.get(0).replaceFirst("/\\*?$", "")
        : null;
  }

  @Override
  boolean isSecured() {
    return secured;
  }

  @Override
  @Nullable List<Chain> chains() {
    String name = "springSecurityFilterChain";
    Object filter = context.containsBean(name) ? context.getBean(name) : null;
    if (Internals.springName(filter).equals("DebugFilter")) {
      filter = Internals.field(filter, "filterChainProxy");
    }
    if (!(filter instanceof FilterChainProxy proxy)) {
      return null;
    }
    return proxy.getFilterChains().stream()
        .map(
            chain ->
                new Chain(
                    chain instanceof DefaultSecurityFilterChain usual
                        ? usual.getRequestMatcher()
                        : null,
                    chain.getFilters()))
        .toList();
  }

  @Override
  @Nullable String bypass() {
    if (!secured) {
      return hasOwnFilter ? "the mapping of the application's own RegateFilter" : null;
    }
    String property = "spring.security.filter.dispatcher-types";
    return Binder.get(context.getEnvironment())
            .bind(property, Bindable.setOf(DispatcherType.class))
            .map(types -> types.contains(DispatcherType.REQUEST))
            .orElse(true)
        ? null
        : property;
  }
}
