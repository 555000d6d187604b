package dev.regate.spring.internal.ai;

import dev.regate.mcp.McpGuard;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.server.transport.StdioServerTransportProvider;
import io.modelcontextprotocol.spec.McpServerTransportProvider;
import io.modelcontextprotocol.spec.McpServerTransportProviderBase;
import io.modelcontextprotocol.spec.McpStatelessServerTransport;
import io.modelcontextprotocol.spec.McpStreamableServerTransportProvider;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.beans.factory.aot.BeanRegistrationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;

/**
 * Gives each transport bean a guarded twin, which is primary. Spring AI's server asks for the
 * interface and gets the twin, while its routes ask for the final class and get the transport.
 */
public final class GuardedTransports {
  private static final String PREFIX = "regateGuarded.";

  /** The more specific come first. */
  private static final List<Class<?>> KINDS =
      List.of(
          McpStatelessServerTransport.class,
          McpStreamableServerTransportProvider.class,
          McpServerTransportProvider.class,
          McpServerTransportProviderBase.class);

  private GuardedTransports() {}

  public static void register(ConfigurableListableBeanFactory beans) {
    Set<String> seen = new HashSet<>();
    for (Class<?> kind : KINDS) {
      for (String name : beans.getBeanNamesForType(kind, true, false)) {
        if (!name.startsWith(PREFIX) && seen.add(name)) {
          var twin = new RootBeanDefinition(kind);
          twin.setInstanceSupplier(() -> guard(beans, name));
          twin.setDependsOn(name);
          twin.setPrimary(true);
          twin.setLazyInit(true);
          // Spring AOT cannot write a supplier as code, and this runs again at startup.
          twin.setAttribute(BeanRegistrationAotProcessor.IGNORE_REGISTRATION_ATTRIBUTE, true);
          ((BeanDefinitionRegistry) beans).registerBeanDefinition(PREFIX + name, twin);
        }
      }
    }
  }

  /** Returns whether a server's bean has asked for a twin, or for a guard to apply by itself. */
  public static boolean guards(ConfigurableListableBeanFactory beans, String server) {
    beans.getBean(server);
    List<String> guards = List.of(beans.getBeanNamesForType(McpGuard.class));
    return Stream.of(beans.getDependenciesForBean(server))
        .anyMatch(name -> name.startsWith(PREFIX) || guards.contains(name));
  }

  private static Object guard(ConfigurableListableBeanFactory beans, String name) {
    Object transport = beans.getBean(name);
    if (transport.getClass().getPackageName().equals(McpGuard.class.getPackageName())) {
      // The application has guarded it, and a second decision would count twice against a rate.
      return transport;
    }
    McpGuard guard = beans.getBean(McpGuard.class);
    if (transport instanceof StdioServerTransportProvider) {
      // Whoever has started the process is calling, and has no credentials to show.
      guard = guard.withAnonymousCallers();
    } else if (ReactiveTransports.isOne(transport)) {
      ReactiveTransports.bringIdentityTo(transport, guard);
      guard = guard.withIdentity(McpGuard::identity);
    }
    if (transport instanceof McpStatelessServerTransport stateless) {
      // The transports have no getter for their mapper.
      return guard.server(
          stateless,
          PrivateFields.value(transport, McpJsonMapper.class)
              .orElseGet(McpJsonDefaults::getMapper));
    }
    return transport instanceof McpStreamableServerTransportProvider streamable
        ? guard.server(streamable)
        : guard.server((McpServerTransportProvider) transport);
  }
}
