package dev.regate.spring.autoconfigure;

import dev.regate.spring.internal.method.GuardedMethods;
import dev.regate.spring.internal.method.MethodPolicy;
import java.lang.reflect.Method;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

/** Stops an application in which a method's annotation would not guard it. */
record AnnotationCheck(ConfigurableApplicationContext context)
    implements SmartInitializingSingleton {
  @Override
  public void afterSingletonsInstantiated() {
    boolean secured = context.containsBeanDefinition("regatePreAuthorize");
    Predicate<Method> reactive = secured ? MethodConfiguration.reactive(context) : method -> false;
    for (String name : context.getBeanDefinitionNames()) {
      Class<?> type = AutoProxyUtils.determineTargetClass(context.getBeanFactory(), name);
      if (type == null || !mayBeAnnotated(type)) {
        continue;
      }
      Supplier<MethodPolicy> policy =
          () -> {
            if (!secured) {
              throw new SetupException(
                  type.getName() + " has a Regate annotation, which needs Spring Security.",
                  "Add spring-boot-starter-security.");
            }
            return context.getBean(MethodPolicy.class);
          };
      if (secured
          && !context.containsBeanDefinition("preAuthorizeAuthorizationMethodInterceptor")
          && GuardedMethods.namesBean(type)) {
        throw new SetupException(
            type.getName()
                + " uses @regate in an annotation such as @PreAuthorize, but method"
                + " security is off, so Spring Security ignores that annotation.",
            "Add @EnableMethodSecurity, or @EnableReactiveMethodSecurity, to a configuration class.");
      }
      Object made = context.getBeanFactory().getSingleton(name);
      boolean unproxied =
          type.isInstance(made)
              && !AopUtils.isAopProxy(made)
              && servesPostProcessor(name, new HashSet<>());
      GuardedMethods.fault(ClassUtils.getUserClass(type), unproxied, policy, reactive)
          .ifPresent(
              fault -> {
                throw new SetupException(fault, "Change the method, or move its annotation.");
              });
    }
  }

  /** Spring's own classes have none of the annotations, and some name classes that are absent. */
  static boolean mayBeAnnotated(Class<?> type) {
    return !type.getName().startsWith("org.springframework.")
        && !type.getName().startsWith("dev.regate.spring.autoconfigure.");
  }

  // Such a bean can be made before proxying starts. One that a test has replaced has no proxy
  // either.
  private boolean servesPostProcessor(String name, Set<String> seen) {
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    Object bean = beans.getSingleton(name);
    return bean instanceof BeanPostProcessor
        || bean instanceof BeanFactoryPostProcessor
        || Stream.of(beans.getDependentBeans(name))
            .anyMatch(user -> seen.add(user) && servesPostProcessor(user, seen));
  }
}
