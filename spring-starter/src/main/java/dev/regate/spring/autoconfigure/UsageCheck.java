package dev.regate.spring.autoconfigure;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * Stops an application that has Spring Security but leaves the policy out of it, and names each
 * chain that does so.
 *
 * @param security the type of the beans whose making would ask for the manager
 * @param line what is missing from them
 */
record UsageCheck(
    ConfigurableListableBeanFactory beans,
    Class<?> security,
    Class<?> chain,
    Class<?> manager,
    String line)
    implements SmartInitializingSingleton {
  private static final Logger LOG = LoggerFactory.getLogger(RegateAutoConfiguration.class);

  /** Returns whether there is a bean of a type, which need not be on the classpath. */
  static boolean anyBean(ConfigurableListableBeanFactory beans, String type) {
    ClassLoader loader = beans.getBeanClassLoader();
    return ClassUtils.isPresent(type, loader)
        && beans.getBeanNamesForType(ClassUtils.resolveClassName(type, loader)).length > 0;
  }

  /**
   * The starter's manager is lazy, so it exists only on demand. The application's own may not be.
   */
  private boolean isAskedFor(String name) {
    return (beans.containsBeanDefinition(name) && !beans.getBeanDefinition(name).isLazyInit())
        ? beans.getDependentBeans(name).length > 0
        : beans.containsSingleton(name);
  }

  @Override
  public void afterSingletonsInstantiated() {
    if (!beans.getBeansOfType(security).isEmpty()
        && Stream.of(beans.getBeanNamesForType(manager)).noneMatch(this::isAskedFor)) {
      throw new SetupException(
          "No security filter chain uses the "
              + manager.getSimpleName()
              + ", so no policy would guard a request.",
          "Inject it into the method that builds the chain, and add:\n\n    "
              + line
              + "\n\nOr set "
              + Settings.WEB_ENABLED
              + "=false to leave HTTP requests to Spring Security alone.");
    }
    Set<String> users = new HashSet<>();
    Stream.of(beans.getBeanNamesForType(manager)).forEach(name -> addDependents(name, users));
    for (String name : beans.getBeansOfType(chain).keySet()) {
      if (!users.contains(name)) {
        LOG.warn(
            "The security filter chain {} does not use the {}, so no policy"
                + " checks the requests that this chain admits. If that is not"
                + " intended, pass that bean to access(...) in the chain's rules",
            name,
            manager.getSimpleName());
      }
    }
  }

  private void addDependents(String name, Set<String> found) {
    for (String dependent : beans.getDependentBeans(name)) {
      if (found.add(dependent)) {
        addDependents(dependent, found);
      }
    }
  }
}
