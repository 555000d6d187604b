package dev.regate.spring.autoconfigure;

import dev.regate.Shape;
import dev.regate.authz.Decider;
import dev.regate.spi.DecisionShape;
import dev.regate.spring.internal.Classpath;
import dev.regate.spring.internal.jpa.FilteredRepositories;
import dev.regate.spring.internal.mask.MaskShapes;
import dev.regate.spring.internal.method.MethodShapes;
import dev.regate.spring.internal.shape.DeclaredShapes;
import dev.regate.spring.internal.shape.SubclassSearch;
import dev.regate.spring.internal.shape.TypeShapes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** Has the policies checked against the application's methods, providers, entities and masks. */
@Configuration(proxyBeanMethods = false)
final class ShapeConfiguration {
  private static final Logger LOG = LoggerFactory.getLogger(RegateAutoConfiguration.class);

  private ShapeConfiguration() {}

  @Bean
  static DeclaredShapes regateDeclaredShapes() {
    return new DeclaredShapes();
  }

  @Bean
  static SmartInitializingSingleton regateShapeDeclaration(ConfigurableApplicationContext context) {
    return new Declaration(context);
  }

  /** Runs when the beans are there, and before a server starts. */
  private record Declaration(ConfigurableApplicationContext context)
      implements SmartInitializingSingleton {
    @Override
    public void afterSingletonsInstantiated() {
      List<DecisionShape> decisions = new ArrayList<>();
      Map<String, Shape> answers = new HashMap<>();
      try {
        SubclassSearch subclasses =
            new SubclassSearch(
                context,
                AutoConfigurationPackages.has(context)
                    ? AutoConfigurationPackages.get(context)
                    : List.of());
        TypeShapes types = new TypeShapes(subclasses, null);
        for (var provider : context.getBean(DataMethods.class).given()) {
          answers.put(provider.name(), provider.shapeOfAnswer(types));
        }
        if (!StartupDeclaration.isSlice(context)) {
          decisions.addAll(decisions(types, subclasses));
        }
      } catch (RuntimeException | LinkageError e) {
        LOG.warn(
            "Regate could not inspect the application's types, so it will not warn of"
                + " policies that misspell their fields. The policies are still enforced",
            e);
      }
      context
          .getBean(DeclaredShapes.class)
          .start(context.getBean(Decider.class).engine(), decisions, answers);
    }

    private List<DecisionShape> decisions(TypeShapes types, SubclassSearch subclasses) {
      List<DecisionShape> decisions = new ArrayList<>();
      List<Class<?>> beans = beanClasses();
      if (context.containsBeanDefinition("regatePreAuthorize")) {
        beans.forEach(bean -> decisions.addAll(new MethodShapes(types).of(bean)));
      }
      if (context.containsBeanDefinition("regateFilteredRepositories")) {
        decisions.addAll(context.getBean(FilteredRepositories.class).shapes());
      }
      if (Classpath.has("org.springframework.web.method.HandlerMethod")) {
        decisions.addAll(masks(beans, subclasses));
      }
      return decisions;
    }

    /** A response has the names of the application's mapper, whichever the policies read by. */
    private List<DecisionShape> masks(List<Class<?>> beans, SubclassSearch subclasses) {
      ApplicationMapper mapper = new ApplicationMapper(context, context.getEnvironment());
      List<DecisionShape> masks =
          new MaskShapes(new TypeShapes(subclasses, mapper))
              .of(
                  context.getBeanProvider(MaskConfiguration.Handlers.class).stream()
                      .flatMap(MaskConfiguration.Handlers::all),
                  beans);
      return masks.isEmpty() || mapper.writesResponses()
          ? masks
          : masks.stream().map(mask -> new DecisionShape(mask.path(), mask.input())).toList();
    }

    private List<Class<?>> beanClasses() {
      return Stream.of(context.getBeanDefinitionNames())
          .<Class<?>>map(
              name -> AutoProxyUtils.determineTargetClass(context.getBeanFactory(), name))
          .filter(Objects::nonNull)
          .filter(AnnotationCheck::mayBeAnnotated)
          .<Class<?>>map(ClassUtils::getUserClass)
          .distinct()
          .toList();
    }
  }
}
