package dev.regate.spring.autoconfigure;

import dev.regate.authz.Authorizer;
import dev.regate.authz.Decider;
import dev.regate.spring.internal.Callers;
import dev.regate.spring.internal.method.BlockingAdvisors;
import dev.regate.spring.internal.method.ExpressionAdvisors;
import dev.regate.spring.internal.method.MethodPolicy;
import dev.regate.spring.internal.method.PostFilterInterceptor;
import dev.regate.spring.internal.method.ReactiveAdvisors;
import java.lang.reflect.Method;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.springframework.aop.Advisor;
import org.springframework.aop.config.AopConfigUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.context.annotation.Role;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.security.authorization.AuthorizationEventPublisher;
import org.springframework.security.authorization.SpringAuthorizationEventPublisher;
import org.springframework.security.authorization.method.AuthorizationManagerAfterMethodInterceptor;
import org.springframework.security.authorization.method.AuthorizationManagerBeforeMethodInterceptor;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.function.SingletonSupplier;

/** Enforces the method annotations. It has no switch that could leave one ignored. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(Authentication.class)
@Import(MethodConfiguration.Proxies.class)
final class MethodConfiguration {
  private static final String REACTIVE = "regateReactivePreAuthorize";

  private MethodConfiguration() {}

  @Bean(Callers.BEAN)
  static Callers callers(BeanFactory beans, Settings settings) {
    return Callers.configuredBy(beans, settings.flag(Settings.STRICT_IDENTITY));
  }

  @Bean
  static MethodPolicy regate(
      Decider decider, Callers callers, Settings settings, ApplicationContext context) {
    return new MethodPolicy(
        decider,
        callers,
        context.getBeanProvider(Authorizer.class),
        context.containsBeanDefinition(REACTIVE),
        settings.flag("dry-run"));
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static AuthorizationManagerBeforeMethodInterceptor regatePreAuthorize(
      ApplicationContext context) {
    return BlockingAdvisors.before(context, policy(context), reactive(context).negate());
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static AuthorizationManagerAfterMethodInterceptor regatePostAuthorize(
      ApplicationContext context) {
    return BlockingAdvisors.after(context, policy(context), reactive(context).negate());
  }

  @Bean
  @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
  static Advisor regatePostFilter(ApplicationContext context) {
    return PostFilterInterceptor.advisor(context, policy(context), reactive(context));
  }

  // Later than the advisors, which are made too early to ask for the application's beans.
  @Bean
  static SmartInitializingSingleton regateMethodCollaborators(ApplicationContext context) {
    return () -> {
      var before =
          context.getBean("regatePreAuthorize", AuthorizationManagerBeforeMethodInterceptor.class);
      var after =
          context.getBean("regatePostAuthorize", AuthorizationManagerAfterMethodInterceptor.class);
      AuthorizationEventPublisher events =
          context
              .getBeanProvider(AuthorizationEventPublisher.class)
              .getIfUnique(() -> new SpringAuthorizationEventPublisher(context));
      before.setAuthorizationEventPublisher(events);
      after.setAuthorizationEventPublisher(events);
      context
          .getBeanProvider(SecurityContextHolderStrategy.class)
          .ifUnique(
              holder -> {
                before.setSecurityContextHolderStrategy(holder);
                after.setSecurityContextHolderStrategy(holder);
              });
    };
  }

  static Predicate<Method> reactive(ApplicationContext context) {
    return context.containsBeanDefinition(REACTIVE) ? ReactiveAdvisors::covers : method -> false;
  }

  static Supplier<MethodPolicy> policy(ApplicationContext context) {
    return SingletonSupplier.of(() -> context.getBean(MethodPolicy.class))::obtain;
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
  @ConditionalOnClass(Authentication.class)
  static final class Reactive {
    private Reactive() {}

    @Bean(REACTIVE)
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Advisor before(ApplicationContext context) {
      return ReactiveAdvisors.before(context, policy(context));
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Advisor regateReactivePostAuthorize(ApplicationContext context) {
      return ReactiveAdvisors.after(context, policy(context));
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Advisor regateResubscriptions() {
      return ReactiveAdvisors.resubscriptions();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Advisor regateBeforeExpressions() {
      return ExpressionAdvisors.outer();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Advisor regateAfterExpressions() {
      return ExpressionAdvisors.inner();
    }
  }

  /** Boot's own proxying can be turned off. */
  static final class Proxies implements ImportBeanDefinitionRegistrar {
    @Override
    public void registerBeanDefinitions(
        AnnotationMetadata source, BeanDefinitionRegistry registry) {
      AopConfigUtils.registerAutoProxyCreatorIfNecessary(registry);
    }
  }
}
