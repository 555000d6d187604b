package dev.regate.spring.autoconfigure;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;

/** Tells where a bean is declared, also in the definitions that Spring AOT generates. */
final class BeanOrigins {
  private BeanOrigins() {}

  /** Returns the name of the class that has the bean's factory method, or null. */
  static @Nullable String factoryClass(ConfigurableListableBeanFactory beans, String bean) {
    if (!beans.containsBeanDefinition(bean)) {
      return null;
    } else if (beans.getBeanDefinition(bean) instanceof AnnotatedBeanDefinition annotated
        && annotated.getFactoryMethodMetadata() != null) {
      return annotated.getFactoryMethodMetadata().getDeclaringClassName();
    }
    Method factory =
        beans.getMergedBeanDefinition(bean) instanceof RootBeanDefinition root
            ? root.getResolvedFactoryMethod()
            : null;
    return factory == null ? null : factory.getDeclaringClass().getName();
  }
}
