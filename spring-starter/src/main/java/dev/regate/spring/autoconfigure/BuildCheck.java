package dev.regate.spring.autoconfigure;

import dev.regate.spring.internal.ClassIndex;
import dev.regate.spring.internal.aot.BuildRecord;
import dev.regate.spring.internal.aot.GuardAnnotations;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.NativeDetector;
import org.springframework.core.env.Environment;

/** Stops an application that Spring AOT has built with fewer guards than it now asks for. */
final class BuildCheck implements BeanFactoryPostProcessor {
  private static final Logger LOG = LoggerFactory.getLogger(RegateAutoConfiguration.class);

  /** The properties that conditions read, with the value that leaves a guard's beans out. */
  private static final Map<String, String> SWITCHES =
      new TreeMap<>(
          Map.of(
              Settings.WEB_ENABLED, "false",
              Settings.GRPC_ENABLED, "false",
              Settings.MCP_ENABLED, "false",
              Settings.DRY_RUN, "true"));

  static List<String> switchedOff(Environment environment) {
    return SWITCHES.keySet().stream().filter(name -> isOff(name, environment)).toList();
  }

  /** As the conditions have it: a guard needs a dry run to be false, and the others not to be. */
  private static boolean isOff(String property, Environment environment) {
    String value = environment.getProperty(property);
    return value != null && value.equalsIgnoreCase("false") != property.equals(Settings.DRY_RUN);
  }

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    BuildRecord built = BuildRecord.in(beans);
    if (built != null) {
      checkSwitches(
          built,
          beans.getBean(ConfigurableApplicationContext.ENVIRONMENT_BEAN_NAME, Environment.class));
      checkAnnotations(built, beans.getBeanClassLoader());
    }
  }

  private static void checkSwitches(BuildRecord built, Environment environment) {
    SWITCHES.forEach(
        (property, off) -> {
          if (built.wasSwitchedOff(property) && !isOff(property, environment)) {
            throw new SetupException(
                "Spring AOT has built this application with %s=%s, which left out a guard that is now asked for."
                    .formatted(property, off),
                "Build it without that property, or run it with the same value.");
          } else if (!built.wasSwitchedOff(property) && isOff(property, environment)) {
            LOG.warn(
                "{}={} cannot remove a guard's beans, because Spring AOT has built this application without it",
                property,
                off);
          }
        });
  }

  private static void checkAnnotations(BuildRecord built, @Nullable ClassLoader loader) {
    for (String name : built.annotatedClasses()) {
      List<Class<?>> found = ClassIndex.load(List.of(name), loader);
      // On a JVM, a class that cannot be loaded has no objects. An image may just be hiding it.
      if (found.isEmpty()
          ? NativeDetector.inNativeImage()
          : showsFewer(found.get(0), built.annotationsOf(name))) {
        throw new SetupException(
            name + " had Regate annotations at build time that cannot be seen now.",
            "Run Spring AOT processing again, and give all its hints to the native image.");
      }
    }
  }

  private static boolean showsFewer(Class<?> type, int expected) {
    try {
      return GuardAnnotations.count(type) < expected;
    } catch (NoClassDefFoundError needsAnAbsentLibrary) {
      return NativeDetector.inNativeImage();
    }
  }
}
