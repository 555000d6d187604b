package dev.regate.spring.internal.aot;

import dev.regate.spring.data.RegateUnfiltered;
import dev.regate.spring.internal.ClassIndex;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;

/** What the starter's own code needs in a native image. */
public final class StarterHints implements RuntimeHintsRegistrar {
  /** The starter asks for these by name, and would take an unregistered one for absent. */
  private static final List<String> PROBED =
      List.of(
          "com.fasterxml.jackson.databind.ObjectMapper",
          "tools.jackson.databind.json.JsonMapper",
          "io.grpc.Context",
          "io.modelcontextprotocol.server.McpAsyncServer",
          "io.modelcontextprotocol.server.McpStatelessAsyncServer",
          "io.modelcontextprotocol.server.McpStatelessSyncServer",
          "io.modelcontextprotocol.server.McpSyncServer",
          "jakarta.servlet.ServletRequest",
          "org.hibernate.Session",
          "org.springframework.ai.chat.client.ChatClient",
          "org.springframework.ai.chat.model.ChatModel",
          "org.springframework.data.jpa.repository.JpaRepository",
          "org.springframework.http.HttpEntity",
          "org.springframework.orm.jpa.EntityManagerHolder",
          "org.springframework.security.config.core.GrantedAuthorityDefaults",
          "org.springframework.security.core.Authentication",
          "org.springframework.security.core.context.SecurityContextHolder",
          "org.springframework.security.oauth2.core.OAuth2AuthenticatedPrincipal",
          "org.springframework.security.oauth2.jwt.Jwt",
          "org.springframework.security.oauth2.server.resource.BearerTokenError",
          "org.springframework.security.web.SecurityFilterChain",
          "org.springframework.security.web.server.WebFilterChainProxy",
          "org.springframework.web.context.request.RequestContextHolder",
          "org.springframework.web.method.HandlerMethod",
          "org.springframework.web.reactive.function.server.ServerRequest",
          "org.springframework.web.servlet.DispatcherServlet",
          "reactor.core.publisher.Mono",
          "reactor.netty.http.server.HttpServerRequest");

  private static final String ENTITY_MANAGER = "jakarta.persistence.EntityManager";

  private static final List<String> CALLED =
      List.of(
          ENTITY_MANAGER,
          "dev.regate.spring.internal.method.MethodPolicy",
          "io.modelcontextprotocol.spec.McpStreamableServerSession",
          "org.springframework.ai.model.tool.ToolCallingChatOptions");

  private static final List<String> WITH_FIELDS_READ =
      List.of(
          "org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean",
          "org.springframework.data.repository.core.support.RepositoryFactoryBeanSupport");

  /** Their nested classes list functional routes, to a proxy of their visitor. */
  private static final List<String> ROUTERS =
      Stream.of("servlet.function.", "reactive.function.server.")
          .map(stack -> "org.springframework.web." + stack)
          .flatMap(stack -> Stream.of(stack + "RouterFunctions", stack + "RequestPredicates"))
          .toList();

  @Override
  public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
    hints
        .resources()
        .registerPattern("dev/regate/spring/autoconfigure/spring-configuration-metadata.json");
    register(hints, ClassIndex.load(PROBED, loader));
    register(hints, ClassIndex.load(CALLED, loader), MemberCategory.INVOKE_PUBLIC_METHODS);
    register(hints, ClassIndex.load(WITH_FIELDS_READ, loader), MemberCategory.DECLARED_FIELDS);
    register(hints, GuardAnnotations.ALL, MemberCategory.INVOKE_DECLARED_METHODS);
    register(hints, List.of(RegateUnfiltered.class), MemberCategory.INVOKE_DECLARED_METHODS);
    ClassIndex.load(List.of(ENTITY_MANAGER), loader).forEach(hints.proxies()::registerJdkProxy);
    for (String router : ROUTERS) {
      for (Class<?> visitor : ClassIndex.load(List.of(router + "$Visitor"), loader)) {
        hints.proxies().registerJdkProxy(visitor);
        register(
            hints,
            List.of(visitor.getDeclaringClass().getDeclaredClasses()),
            MemberCategory.INVOKE_DECLARED_METHODS);
      }
    }
  }

  private static void register(
      RuntimeHints hints, List<? extends Class<?>> types, MemberCategory... members) {
    types.forEach(type -> hints.reflection().registerType(type, members));
  }
}
