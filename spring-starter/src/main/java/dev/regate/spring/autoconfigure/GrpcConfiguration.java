package dev.regate.spring.autoconfigure;

import dev.regate.authz.Authorizer;
import dev.regate.grpc.RegateServerInterceptor;
import dev.regate.spring.internal.Callers;
import dev.regate.spring.internal.GrpcCallers;
import io.grpc.BindableService;
import io.grpc.ServerInterceptor;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.grpc.server.GlobalServerInterceptor;

/** Guards every service of Spring's gRPC server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = GrpcConfiguration.SPRING_GRPC)
@ConditionalOnProperty(name = Settings.GRPC_ENABLED, matchIfMissing = true)
final class GrpcConfiguration {
  static final String SPRING_GRPC = "org.springframework.grpc.server.GlobalServerInterceptor";

  @Bean
  @ConditionalOnMissingBean
  RegateServerInterceptor regateServerInterceptor(Authorizer authorizer, Settings settings) {
    return SetupException.explaining(
        () -> {
          RegateServerInterceptor.Builder interceptor = RegateServerInterceptor.builder(authorizer);
          settings.text("grpc.exempt").stream()
              .flatMap(names -> Stream.of(names.split(",", -1)))
              .map(String::strip)
              .filter(name -> !name.isEmpty())
              .forEach(interceptor::exempt);
          return interceptor.build();
        });
  }

  @Bean
  StartupDeclaration regateServiceDeclaration(
      ConfigurableApplicationContext context, RegateServerInterceptor interceptor) {
    return new StartupDeclaration(
        context,
        children -> {
          var services =
              context.getBeanProvider(BindableService.class).stream()
                  .map(service -> service.bindService().getServiceDescriptor())
                  .toList();
          if (!services.isEmpty() && isUsedByStarterAlone(context.getBeanFactory())) {
            interceptor.declareServices(services);
          }
        });
  }

  /** An application that takes either of them may judge other calls too, such as its own. */
  private static boolean isUsedByStarterAlone(ConfigurableListableBeanFactory beans) {
    return Stream.of(Authorizer.class, RegateServerInterceptor.class)
        .flatMap(type -> Stream.of(beans.getBeanNamesForType(type)))
        .flatMap(name -> Stream.of(beans.getDependentBeans(name)))
        .map(user -> Objects.requireNonNullElse(BeanOrigins.factoryClass(beans, user), ""))
        .allMatch(owner -> owner.startsWith(GrpcConfiguration.class.getPackageName()));
  }

  // A bean apart, so that the application's own interceptor is registered without the annotation.
  @Bean
  @GlobalServerInterceptor
  @Order(0)
  @SuppressWarnings("UnnecessaryMethodReference") // One object would be two beans of its type.
  ServerInterceptor regateGlobalInterceptor(RegateServerInterceptor interceptor) {
    return interceptor::interceptCall;
  }

  @Bean
  @GlobalServerInterceptor
  @Order(Ordered.LOWEST_PRECEDENCE)
  @ConditionalOnClass(name = "org.springframework.security.core.Authentication")
  ServerInterceptor regateGrpcCallers(BeanFactory beans) {
    return new GrpcCallers(Callers.in(beans));
  }
}
