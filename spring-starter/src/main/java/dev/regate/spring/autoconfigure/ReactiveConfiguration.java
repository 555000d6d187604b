package dev.regate.spring.autoconfigure;

import dev.regate.authz.Authorizer;
import dev.regate.spring.RegateDecision;
import dev.regate.spring.RegateReactiveAuthorizationManager;
import dev.regate.spring.internal.reactive.Arrival;
import dev.regate.spring.internal.reactive.Passage;
import dev.regate.spring.internal.reactive.PlainWebFilter;
import dev.regate.spring.internal.reactive.ReactiveRouteGuard;
import dev.regate.spring.internal.reactive.SecurityWebChainDecorator;
import dev.regate.spring.internal.reactive.WebBackstop;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.MethodParameter;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.server.reactive.HttpHandlerDecoratorFactory;
import org.springframework.security.web.server.SecurityWebFilterChain;
import org.springframework.security.web.server.WebFilterChainProxy;
import org.springframework.web.reactive.BindingContext;
import org.springframework.web.reactive.config.WebFluxConfigurer;
import org.springframework.web.reactive.result.method.SyncHandlerMethodArgumentResolver;
import org.springframework.web.reactive.result.method.annotation.ArgumentResolverConfigurer;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;

/** Guards a WebFlux application, through Spring Security if it has that. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
@ConditionalOnProperty(name = Settings.WEB_ENABLED, matchIfMissing = true)
final class ReactiveConfiguration {
  @Bean
  HttpHandlerDecoratorFactory regateArrivals(Settings settings) {
    int maxBodyBytes = settings.maxBodyBytes();
    return handler -> Arrival.record(handler, maxBodyBytes);
  }

  // Just behind Spring Security's filter.
  @Bean
  @Order(ServletConfiguration.FILTER_ORDER + 1)
  WebFilter regateWebFilter(Authorizer authorizer, ConfigurableListableBeanFactory beans) {
    var guard = new PlainWebFilter(authorizer);
    return isSecured(beans) ? new WebBackstop(guard) : guard;
  }

  // Not a condition on classes: Spring Security can be on the classpath and not in use.
  static boolean isSecured(ConfigurableListableBeanFactory beans) {
    return UsageCheck.anyBean(beans, "org.springframework.security.web.server.WebFilterChainProxy");
  }

  // Behind the application's unordered filters too, whose beans are registered earlier.
  @Bean
  @Order(Ordered.LOWEST_PRECEDENCE)
  @ConditionalOnProperty(name = Settings.DRY_RUN, havingValue = "false", matchIfMissing = true)
  WebFilter regateRouteGuard() {
    return new ReactiveRouteGuard();
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(WebFilterChainProxy.class)
  static final class Secured {
    @Bean
    static SecurityWebChainDecorator regateSecurityWebChainDecorator() {
      return new SecurityWebChainDecorator(RegateDecision::new);
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean
    RegateReactiveAuthorizationManager regateReactiveAuthorizationManager(Authorizer authorizer) {
      return new RegateReactiveAuthorizationManager(authorizer);
    }

    @Bean
    UsageCheck regateUsageCheck(ConfigurableListableBeanFactory beans) {
      return new UsageCheck(
          beans,
          WebFilterChainProxy.class,
          SecurityWebFilterChain.class,
          RegateReactiveAuthorizationManager.class,
          "http.authorizeExchange(exchanges -> exchanges.anyExchange().access(regate));");
    }
  }

  @Configuration(proxyBeanMethods = false)
  static final class Controllers implements WebFluxConfigurer, SyncHandlerMethodArgumentResolver {
    @Override
    public void configureArgumentResolvers(ArgumentResolverConfigurer resolvers) {
      resolvers.addCustomResolver(this);
    }

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
      return VerdictParameters.supports(parameter);
    }

    @Override
    public Object resolveArgumentValue(
        MethodParameter parameter, BindingContext binding, ServerWebExchange exchange) {
      return VerdictParameters.resolve(parameter, exchange.getAttribute(Passage.VERDICT));
    }
  }
}
