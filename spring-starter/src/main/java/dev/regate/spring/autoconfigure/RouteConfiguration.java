package dev.regate.spring.autoconfigure;

import dev.regate.authz.Authorizer;
import dev.regate.spring.RegateRoutes;
import dev.regate.spring.internal.routes.MvcStack;
import dev.regate.spring.internal.routes.RouteShapes;
import dev.regate.spring.internal.routes.RouteTables;
import dev.regate.spring.internal.routes.WebFluxStack;
import dev.regate.spring.internal.routes.WebStack;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.web.reactive.DispatcherHandler;
import org.springframework.web.servlet.DispatcherServlet;

/** Makes the route table of a Spring MVC or WebFlux application, and declares its templates. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnProperty(name = Settings.WEB_ENABLED, matchIfMissing = true)
final class RouteConfiguration {
  /** Reads the application's context, or that of its management port. */
  interface Stacks {
    WebStack in(ApplicationContext context);
  }

  @Bean
  @Lazy(false)
  @ConditionalOnBean(value = Stacks.class, search = SearchStrategy.CURRENT)
  RegateRoutes regateRoutes(ApplicationContext context, Stacks stacks, Authorizer authorizer) {
    RegateRoutes routes =
        roles -> new RouteTables(stacks.in(context), authorizer).table(List.of(roles));
    authorizer.predictor().showInConsole(routes::table);
    return routes;
  }

  @Bean
  @ConditionalOnBean(value = Stacks.class, search = SearchStrategy.CURRENT)
  StartupDeclaration regateRouteDeclaration(
      ConfigurableApplicationContext context, Stacks stacks, Authorizer authorizer) {
    return new StartupDeclaration(
        context,
        children -> {
          // A test with no server starts no management port, whose templates are then unknown.
          if (!children.isEmpty()
              || !context.getEnvironment().containsProperty("management.server.port")) {
            RouteShapes.declare(
                Stream.concat(Stream.of(context), children.stream()).map(stacks::in).toList(),
                authorizer);
          }
        });
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  @ConditionalOnClass(DispatcherServlet.class)
  static final class Mvc {
    @Bean
    Stacks regateMvcStacks(ConfigurableListableBeanFactory beans) {
      boolean hasStartersFilter =
          ServletConfiguration.class
              .getName()
              .equals(BeanOrigins.factoryClass(beans, "regateFilter"));
      return context ->
          new MvcStack(context, ServletConfiguration.isSecured(beans), !hasStartersFilter);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  @ConditionalOnClass(DispatcherHandler.class)
  static final class WebFlux {
    @Bean
    Stacks regateWebFluxStacks(ConfigurableListableBeanFactory beans) {
      return context -> new WebFluxStack(context, ReactiveConfiguration.isSecured(beans));
    }
  }
}
