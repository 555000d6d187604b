package dev.regate.spring.autoconfigure;

import dev.regate.CustomBuiltin;
import dev.regate.DataProvider;
import dev.regate.PolicyEngine;
import dev.regate.authz.Authorizer;
import dev.regate.authz.Decider;
import dev.regate.log.DecisionListener;
import dev.regate.metrics.DecisionMetrics;
import dev.regate.spring.AuthorizerCustomizer;
import dev.regate.spring.PolicyEngineCustomizer;
import dev.regate.spring.internal.shape.DeclaredShapes;
import java.util.Map;
import java.util.function.Consumer;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.AnyNestedCondition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;

/**
 * Loads the policies and enforces them. It is public only so that it can be imported or excluded.
 */
@AutoConfiguration(before = ApplicationAvailabilityAutoConfiguration.class)
@Import({
  ServletConfiguration.class,
  ReactiveConfiguration.class,
  RouteConfiguration.class,
  MethodConfiguration.class,
  DataConfiguration.class,
  MaskConfiguration.class,
  ShapeConfiguration.class,
  GrpcConfiguration.class,
  AiConfiguration.class,
  ActuatorConfiguration.class,
  MetricsConfiguration.class
})
public final class RegateAutoConfiguration {
  private RegateAutoConfiguration() {}

  @Bean
  static Settings regateSettings(Environment environment) {
    return new Settings(PropertyText.read(environment));
  }

  @Bean
  static BuildCheck regateBuildCheck() {
    return new BuildCheck();
  }

  @Bean
  static DataMethods regateDataMethods(ConfigurableApplicationContext context) {
    return new DataMethods(context);
  }

  // Never lazy, so that a broken policy stops startup.
  @Bean
  @Lazy(false)
  @ConditionalOnMissingBean
  static PolicyEngine regatePolicyEngine(
      Settings settings,
      ResourceLoader resources,
      BeanFactory beans,
      Environment environment,
      ObjectProvider<CustomBuiltin> builtins,
      ObjectProvider<DataProvider> providers,
      DataMethods dataMethods,
      DeclaredShapes shapes,
      ObjectProvider<PolicyEngineCustomizer> customizers) {
    Map<String, String> text = settings.ofEngine();
    if (!settings.namesPolicies()) {
      if (resources.getResource(Settings.DEFAULT_POLICIES).exists()) {
        text.put("policies", Settings.DEFAULT_POLICIES);
      } else if (customizers.stream().findAny().isEmpty()) {
        throw new SetupException(
            "There are no policies.",
            "Put .rego files in src/main/resources/policies, or set regate.policies.");
      }
    }
    return SetupException.explaining(
        () -> {
          PolicyEngine.Builder engine = PolicyEngine.builder().settings(text);
          new ApplicationMapper(beans, environment).giveTo(engine, settings);
          builtins.orderedStream().forEach(engine::builtins);
          providers.orderedStream().forEach(engine::provider);
          dataMethods.giveTo(engine);
          customizers.orderedStream().forEach(customizer -> customizer.customize(engine));
          return shapes.postponing(engine.build());
        });
  }

  @Bean
  @Lazy(false)
  @ConditionalOnMissingBean
  @Conditional(JudgesRequests.class)
  static Authorizer regateAuthorizer(
      PolicyEngine engine,
      Settings settings,
      DecisionSetup decisions,
      ObjectProvider<AuthorizerCustomizer> customizers) {
    return SetupException.explaining(
        () -> {
          Authorizer.Builder authorizer =
              Authorizer.builder(engine).settings(settings.ofAuthorizer());
          decisions.giveTo(authorizer::decisionListener, authorizer::metrics);
          settings.text("preset").ifPresent(preset -> applyPreset(preset, authorizer));
          customizers.orderedStream().forEach(customizer -> customizer.customize(authorizer));
          return authorizer.build();
        });
  }

  private static void applyPreset(String name, Authorizer.Builder authorizer) {
    if (!name.equals("opa-springboot")) {
      throw new IllegalArgumentException("preset must be opa-springboot, but is " + name);
    }
    OpaSpringBoot.apply(authorizer);
  }

  @Bean
  static DecisionSetup regateDecisionSetup(
      ObjectProvider<DecisionListener> listeners, ObjectProvider<DecisionMetrics> metrics) {
    return new DecisionSetup(listeners, metrics);
  }

  /** Requests and methods share one, so that there is one decision log. */
  @Bean
  @Lazy(false)
  @ConditionalOnMissingBean
  static Decider regateDecider(
      PolicyEngine engine,
      Settings settings,
      DecisionSetup decisions,
      ObjectProvider<Authorizer> authorizers) {
    Authorizer authorizer = authorizers.getIfUnique();
    return authorizer != null
        ? authorizer.decider()
        : SetupException.explaining(
            () -> {
              Decider.Builder decider = Decider.builder(engine).settings(settings.ofDecider());
              decisions.giveTo(decider::decisionListener, decider::metrics);
              return decider.build();
            });
  }

  // Spring runs it even where beans are lazy.
  @Bean
  static AnnotationCheck regateAnnotationCheck(ConfigurableApplicationContext context) {
    return new AnnotationCheck(context);
  }

  /** The beans that watch decisions. */
  record DecisionSetup(
      ObjectProvider<DecisionListener> listeners, ObjectProvider<DecisionMetrics> metrics) {
    void giveTo(Consumer<DecisionListener> takesListener, Consumer<DecisionMetrics> takesMetrics) {
      listeners.orderedStream().forEach(takesListener);
      metrics.ifAvailable(takesMetrics);
    }
  }

  /** An application that only has method rules needs no rule for requests. */
  static final class JudgesRequests extends AnyNestedCondition {
    JudgesRequests() {
      super(ConfigurationPhase.REGISTER_BEAN);
    }

    @ConditionalOnWebApplication
    @ConditionalOnProperty(name = Settings.WEB_ENABLED, matchIfMissing = true)
    interface Web {}

    @ConditionalOnClass(name = GrpcConfiguration.SPRING_GRPC)
    @ConditionalOnProperty(name = Settings.GRPC_ENABLED, matchIfMissing = true)
    interface Grpc {}

    @ConditionalOnProperty("regate.decision")
    interface Named {}
  }
}
