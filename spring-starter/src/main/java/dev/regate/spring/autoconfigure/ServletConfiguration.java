package dev.regate.spring.autoconfigure;

import dev.regate.authz.Authorizer;
import dev.regate.servlet.RegateFilter;
import dev.regate.servlet.internal.Exchange;
import dev.regate.servlet.internal.FormKeeper;
import dev.regate.spring.RegateAuthorizationManager;
import dev.regate.spring.internal.mvc.MvcFramework;
import dev.regate.spring.internal.mvc.RouteGuard;
import dev.regate.spring.internal.servlet.Backstop;
import dev.regate.spring.internal.servlet.RefusalPageFilter;
import dev.regate.spring.internal.servlet.SecurityChainDecorator;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.MethodParameter;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.handler.MappedInterceptor;

/** Guards a servlet application, through Spring Security if it has that. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnProperty(name = Settings.WEB_ENABLED, matchIfMissing = true)
final class ServletConfiguration {
  /** Spring Security's place: after the filters that change the method, and before the app's. */
  static final int FILTER_ORDER = -100;

  @Bean
  FilterRegistrationBean<FormKeeper> regateFormKeeper(Settings settings) {
    var registration = new FilterRegistrationBean<>(new FormKeeper(settings.maxBodyBytes()));
    // Just after the filter that sets the character encoding.
    registration.setOrder(Ordered.HIGHEST_PRECEDENCE + 1);
    return registration;
  }

  @Bean
  @ConditionalOnMissingBean(
      value = RegateFilter.class,
      parameterizedContainer = FilterRegistrationBean.class)
  FilterRegistrationBean<RegateFilter> regateFilter(
      Authorizer authorizer, ConfigurableListableBeanFactory beans) {
    return plainFilter(authorizer, beans);
  }

  /** Returns a registration that is turned off if the beans include Spring Security's. */
  static FilterRegistrationBean<RegateFilter> plainFilter(
      Authorizer authorizer, ConfigurableListableBeanFactory beans) {
    var registration = new FilterRegistrationBean<>(new RegateFilter(authorizer));
    registration.setDispatcherTypes(EnumSet.allOf(DispatcherType.class));
    registration.setOrder(FILTER_ORDER);
    registration.setEnabled(!isSecured(beans));
    return registration;
  }

  /** Returns a registration just behind Spring Security's, which is turned off without that. */
  static FilterRegistrationBean<Filter> backstop(
      Authorizer authorizer, ConfigurableListableBeanFactory beans, Environment environment) {
    Binder security = Binder.get(environment);
    int order =
        security.bind("spring.security.filter.order", Integer.class).orElseGet(() -> FILTER_ORDER);
    var registration = new FilterRegistrationBean<Filter>(new Backstop(authorizer));
    registration.setOrder(order == Ordered.LOWEST_PRECEDENCE ? order : order + 1);
    registration.setDispatcherTypes(
        EnumSet.copyOf(
            security
                .bind(
                    "spring.security.filter.dispatcher-types", Bindable.setOf(DispatcherType.class))
                .orElseGet(() -> EnumSet.allOf(DispatcherType.class))));
    registration.setEnabled(isSecured(beans));
    return registration;
  }

  // Not a condition on classes: Spring Security can be on the classpath and not in use.
  static boolean isSecured(ConfigurableListableBeanFactory beans) {
    return UsageCheck.anyBean(beans, "org.springframework.security.web.SecurityFilterChain");
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(SecurityFilterChain.class)
  static final class Secured {
    @Bean
    static SecurityChainDecorator regateSecurityChainDecorator() {
      return new SecurityChainDecorator();
    }

    @Bean
    FilterRegistrationBean<Filter> regateBackstop(
        Authorizer authorizer, ConfigurableListableBeanFactory beans, Environment environment) {
      return backstop(authorizer, beans, environment);
    }

    @Bean
    @Lazy
    @ConditionalOnMissingBean
    RegateAuthorizationManager regateAuthorizationManager(Authorizer authorizer) {
      return new RegateAuthorizationManager(authorizer);
    }

    @Bean
    UsageCheck regateUsageCheck(ConfigurableListableBeanFactory beans) {
      return new UsageCheck(
          beans,
          SecurityFilterChain.class,
          SecurityFilterChain.class,
          RegateAuthorizationManager.class,
          "http.authorizeHttpRequests(requests -> requests.anyRequest().access(regate));");
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(DispatcherServlet.class)
  static final class Mvc {
    @Bean
    @Lazy(false)
    MvcFramework regateMvcFramework(ApplicationContext context) {
      return new MvcFramework(context);
    }

    @Bean
    FilterRegistrationBean<RefusalPageFilter> regateRefusalPageFilter() {
      var registration = new FilterRegistrationBean<>(new RefusalPageFilter());
      registration.setDispatcherTypes(DispatcherType.ERROR);
      return registration;
    }

    // Every handler mapping takes up a bean of this type, the actuator's too.
    @Bean
    @ConditionalOnProperty(name = Settings.DRY_RUN, havingValue = "false", matchIfMissing = true)
    static MappedInterceptor regateRouteGuard() {
      return new MappedInterceptor(null, new RouteGuard());
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(WebMvcConfigurer.class)
  static final class Controllers implements WebMvcConfigurer, HandlerMethodArgumentResolver {
    @Override
    public void addArgumentResolvers(List<HandlerMethodArgumentResolver> resolvers) {
      resolvers.add(this);
    }

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
      return VerdictParameters.supports(parameter);
    }

    @Override
    public Object resolveArgument(
        MethodParameter parameter,
        @Nullable ModelAndViewContainer model,
        NativeWebRequest request,
        @Nullable WebDataBinderFactory binders) {
      return VerdictParameters.resolve(
          parameter, request.getAttribute(Exchange.VERDICT, NativeWebRequest.SCOPE_REQUEST));
    }
  }
}
