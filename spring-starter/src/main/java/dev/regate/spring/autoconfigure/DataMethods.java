package dev.regate.spring.autoconfigure;

import dev.regate.PolicyEngine;
import dev.regate.spring.internal.provider.DataMethod;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;

/** Gives the engine the methods that have {@code @RegateData}, without making their beans. */
final class DataMethods implements SmartInitializingSingleton {
  private final ConfigurableApplicationContext context;
  private final Map<String, DataMethod> given = new HashMap<>();

  DataMethods(ConfigurableApplicationContext context) {
    this.context = context;
  }

  void giveTo(PolicyEngine.Builder engine) {
    for (DataMethod method : find(this::typeSoFar)) {
      DataMethod other = given.put(method.name(), method);
      if (other != null) {
        throw new SetupException(
            other + " and " + method + " both provide data." + method.name() + ".",
            "Give one of them another name in @RegateData.");
      }
      try {
        engine.provider(method.toProvider(context));
      } catch (IllegalArgumentException e) {
        throw new SetupException(
            method + " cannot be a provider: " + e.getMessage() + ".",
            "Change the method or its @RegateData.");
      }
    }
  }

  List<DataMethod> given() {
    return List.copyOf(given.values());
  }

  private @Nullable Class<?> typeSoFar(String bean) {
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    return beans.containsSingleton(bean)
        ? AutoProxyUtils.determineTargetClass(beans, bean)
        : beans.getType(bean, false);
  }

  /** The data of a provider that was missed would be undefined, and silence a rule that denies. */
  @Override
  public void afterSingletonsInstantiated() {
    ConfigurableListableBeanFactory beans = context.getBeanFactory();
    for (UnmadeProviders.Suspect suspect : new UnmadeProviders(beans).find()) {
      for (DataMethod method : DataMethod.of(suspect.bean(), suspect.type())) {
        if (given.containsKey(method.name())) {
          continue;
        } else if (!beans.isSingleton(suspect.bean())) {
          throw missed(method);
        }
        // Only the bean itself can tell its class.
        if (suspect
            .type()
            .isAssignableFrom(AopUtils.getTargetClass(beans.getBean(suspect.bean())))) {
          throw missed(method);
        }
      }
    }
    for (DataMethod method : find(bean -> AutoProxyUtils.determineTargetClass(beans, bean))) {
      DataMethod known = given.get(method.name());
      if (known == null || !known.bean().equals(method.bean())) {
        throw missed(method);
      }
    }
    beans.addBeanPostProcessor(new LateBeans());
  }

  private static SetupException missed(DataMethod method) {
    return new SetupException(
        method + " has @RegateData, but the policy engine was built without it.",
        "Declare the bean "
            + method.bean()
            + " with a type that has the annotation. If the application builds its"
            + " own PolicyEngine, use a PolicyEngineCustomizer instead.");
  }

  /** Refuses a bean that is made after startup, of a class that no file on the class path has. */
  private final class LateBeans implements BeanPostProcessor {
    private final Set<Class<?>> checked = ConcurrentHashMap.newKeySet();

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
      Class<?> type = bean.getClass();
      if (AnnotationCheck.mayBeAnnotated(type) && !checked.contains(type)) {
        for (DataMethod method : DataMethod.of(name, type)) {
          if (!given.containsKey(method.name())) {
            throw missed(method);
          }
        }
        checked.add(type);
      }
      return bean;
    }
  }

  private List<DataMethod> find(Function<String, @Nullable Class<?>> typeOfBean) {
    List<DataMethod> methods = new ArrayList<>();
    for (String bean : context.getBeanDefinitionNames()) {
      Class<?> type = ScopedProxyUtils.isScopedTarget(bean) ? null : typeOfBean.apply(bean);
      if (type != null && AnnotationCheck.mayBeAnnotated(type)) {
        methods.addAll(DataMethod.of(bean, type));
      }
    }
    return methods;
  }
}
