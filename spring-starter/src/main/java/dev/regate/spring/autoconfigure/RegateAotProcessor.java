package dev.regate.spring.autoconfigure;

import dev.regate.spring.internal.ClassIndex;
import dev.regate.spring.internal.aot.ApplicationHints;
import dev.regate.spring.internal.aot.BuildRecord;
import dev.regate.spring.internal.aot.GuardAnnotations;
import dev.regate.spring.internal.aot.StarterHints;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import javax.lang.model.element.Modifier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.javapoet.MethodSpec;
import org.springframework.util.ClassUtils;

/** Adds the hints for a native image, and the {@link BuildRecord} that {@link BuildCheck} reads. */
final class RegateAotProcessor implements BeanFactoryInitializationAotProcessor {
  private static final Logger LOG = LoggerFactory.getLogger(RegateAutoConfiguration.class);

  @Override
  public @Nullable BeanFactoryInitializationAotContribution processAheadOfTime(
      ConfigurableListableBeanFactory beans) {
    if (!beans.containsBeanDefinition("regateSettings")) {
      return null;
    }
    Environment environment =
        beans.getBean(ConfigurableApplicationContext.ENVIRONMENT_BEAN_NAME, Environment.class);
    return (generation, code) -> {
      Map<String, Integer> annotations = addHints(generation.getRuntimeHints(), beans, environment);
      code.addInitializer(
          code.getMethods()
              .add("addRegateBuildRecord", method -> write(method, environment, annotations))
              .toMethodReference());
    };
  }

  /** Returns how many annotations each class has. */
  private static Map<String, Integer> addHints(
      RuntimeHints hints, ConfigurableListableBeanFactory beans, Environment environment) {
    ClassLoader loader = Objects.requireNonNull(beans.getBeanClassLoader());
    new StarterHints().registerHints(hints, loader);
    // The whole class path, since the declared type of a bean may hide an annotated class.
    ClassIndex index =
        ClassIndex.read(
            loader,
            AutoConfigurationPackages.has(beans)
                ? AutoConfigurationPackages.get(beans)
                : List.of());
    var application = new ApplicationHints(hints, index, loader);
    application.addPolicies(Settings.DEFAULT_POLICIES);
    // Not all settings are read, since some have placeholders that only a deployment fills.
    for (String property : List.of("regate.policies", "regate.shadow.policies")) {
      Binder.get(environment)
          .bind(property, Bindable.listOf(String.class))
          .ifBound(locations -> locations.forEach(application::addPolicies));
    }
    application.addPrincipals();
    Map<String, Integer> annotations = new TreeMap<>();
    for (Class<?> type : index.usersOf(GuardAnnotations.names())) {
      ifLinkable(
          type,
          () -> {
            application.addAnnotated(type);
            annotations.put(type.getName(), GuardAnnotations.count(type));
          });
    }
    for (String bean : beans.getBeanDefinitionNames()) {
      Class<?> type = beans.getType(bean, false);
      if (type != null) {
        ifLinkable(type, () -> application.addBean(ClassUtils.getUserClass(type)));
      }
    }
    return annotations;
  }

  /** Spring can make no bean of a class whose methods name absent classes. */
  private static void ifLinkable(Class<?> type, Runnable step) {
    try {
      var unused = type.getMethods();
      unused = type.getDeclaredMethods();
      step.run();
    } catch (LinkageError e) {
      LOG.debug("{} gets no hints", type.getName(), e);
    }
  }

  private static void write(
      MethodSpec.Builder method, Environment environment, Map<String, Integer> annotations) {
    method.addModifiers(Modifier.PRIVATE);
    method.addParameter(ConfigurableListableBeanFactory.class, "beanFactory");
    method.addStatement("$1T built = $1T.addTo(beanFactory)", BuildRecord.class);
    for (String property : BuildCheck.switchedOff(environment)) {
      method.addStatement("built.noteSwitchedOff($S)", property);
    }
    annotations.forEach(
        (name, count) -> method.addStatement("built.noteAnnotations($S, $L)", name, count));
  }
}
