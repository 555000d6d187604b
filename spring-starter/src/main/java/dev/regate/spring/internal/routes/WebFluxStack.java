package dev.regate.spring.internal.routes;

import dev.regate.spring.internal.reactive.SecurityWebChainDecorator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.security.web.server.WebFilterChainProxy;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.reactive.HandlerMapping;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.support.RouterFunctionMapping;
import org.springframework.web.reactive.handler.AbstractUrlHandlerMapping;
import org.springframework.web.reactive.resource.ResourceWebHandler;
import org.springframework.web.reactive.result.method.RequestMappingInfo;
import org.springframework.web.reactive.result.method.RequestMappingInfoHandlerMapping;
import org.springframework.web.server.adapter.WebHttpHandlerBuilder;

/** The routes and the filters of a WebFlux application. */
public final class WebFluxStack extends WebStack {
  private final boolean secured;

  public WebFluxStack(ApplicationContext context, boolean secured) {
    super(context);
    this.secured = secured;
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
      return urls.getHandlerMap().entrySet().stream()
          .filter(entry -> !(entry.getValue() instanceof ResourceWebHandler))
          .flatMap(entry -> Route.of(List.of(), List.of(entry.getKey()), null, false));
    }
    return Stream.of(Route.UNLISTED);
  }

  private static Stream<Route> routes(RequestMappingInfo info, HandlerMethod handler) {
    // Here a parameter is always one of the query.
    return Route.of(
        info.getMethodsCondition().getMethods(),
        info.getPatternsCondition().getPatterns(),
        handler,
        false);
  }

  @Override
  boolean followsForwardedPrefix() {
    return context.containsBean(WebHttpHandlerBuilder.FORWARDED_HEADER_TRANSFORMER_BEAN_NAME);
  }

  @Override
  String contextPath() {
    return pathProperty("spring.webflux.base-path");
  }

  @Override
  String servletPath() {
    return "";
  }

  @Override
  boolean isSecured() {
    return secured;
  }

  @Override
  @Nullable List<Chain> chains() {
    Object proxy = context.getBeanProvider(WebFilterChainProxy.class).getIfUnique();
    if (!(Internals.field(proxy, "filters") instanceof List<?> all)) {
      return null;
    }
    List<Chain> chains = new ArrayList<>();
    for (Object each : all) {
      Object chain =
          each instanceof SecurityWebChainDecorator.Decorated decorated ? decorated.chain() : each;
      if (!Internals.springName(chain).equals("MatcherSecurityWebFilterChain")
          || !(Internals.field(chain, "filters") instanceof List<?> filters)) {
        return null;
      }
      chains.add(new Chain(Internals.field(chain, "matcher"), filters));
    }
    return chains;
  }

  @Override
  @Nullable String bypass() {
    return null;
  }
}
