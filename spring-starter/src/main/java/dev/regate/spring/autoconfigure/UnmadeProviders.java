package dev.regate.spring.autoconfigure;

import dev.regate.spring.RegateData;
import dev.regate.spring.internal.ClassIndex;
import dev.regate.spring.internal.aot.BuildRecord;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.InstanceSupplier;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.util.ClassUtils;

/**
 * Finds the beans that have not been made and may be of a class with {@code @RegateData}. Their
 * declared types do not tell, so it looks for such classes on the whole class path.
 */
final class UnmadeProviders {
  /** A bean whose declared type would fit a class that has the annotation. */
  record Suspect(String bean, Class<?> type) {}

  private final ConfigurableListableBeanFactory beans;

  UnmadeProviders(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  List<Suspect> find() {
    Map<String, Class<?>> unmade = new HashMap<>();
    Set<String> packages = new TreeSet<>();
    for (String bean : beans.getBeanDefinitionNames()) {
      String maker = maker(bean);
      if (maker != null && isOfApplication(maker)) {
        Class<?> declared = Objects.requireNonNullElse(beans.getType(bean, false), Object.class);
        if (!Modifier.isFinal(declared.getModifiers())) {
          unmade.put(bean, declared);
          packages.add(ClassUtils.getPackageName(maker));
        }
      }
    }
    List<Suspect> suspects = new ArrayList<>();
    for (Class<?> type : unmade.isEmpty() ? List.<Class<?>>of() : annotated(packages)) {
      unmade.forEach(
          (bean, declared) -> {
            if (declared.isAssignableFrom(type)) {
              suspects.add(new Suspect(bean, type));
            }
          });
    }
    return suspects;
  }

  /** Returns the class whose code will choose the bean's class, or null if that is known. */
  private @Nullable String maker(String bean) {
    BeanDefinition definition = beans.getMergedBeanDefinition(bean);
    if (definition.isAbstract()) {
      return null;
    } else if (beans.isFactoryBean(bean)) {
      Class<?> factory = beans.getType(BeanFactory.FACTORY_BEAN_PREFIX + bean, false);
      return factory == null ? null : factory.getName();
    } else if (beans.containsSingleton(bean)) {
      return null;
    }
    String owner = BeanOrigins.factoryClass(beans, bean);
    // Spring AOT has a supplier of its own kind call a constructor.
    return owner == null
            && definition instanceof AbstractBeanDefinition supplied
            && supplied.getInstanceSupplier() != null
            && !(supplied.getInstanceSupplier() instanceof InstanceSupplier)
        ? supplied.getInstanceSupplier().getClass().getName()
        : owner;
  }

  private static boolean isOfApplication(String className) {
    return !className.matches(
        "(javax?|jakarta|org\\.springframework|dev\\.regate\\.spring\\.(autoconfigure|internal))\\..*");
  }

  private List<Class<?>> annotated(Set<String> packages) {
    BuildRecord built = BuildRecord.in(beans);
    if (built != null) {
      // A native image has no class files.
      return ClassIndex.load(built.annotatedClasses(), beans.getBeanClassLoader());
    } else if (AutoConfigurationPackages.has(beans)) {
      packages.addAll(AutoConfigurationPackages.get(beans));
    }
    return ClassIndex.read(beans.getBeanClassLoader(), packages)
        .usersOf(List.of(RegateData.class.getName()));
  }
}
