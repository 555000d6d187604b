package dev.regate.spring.internal.aot;

import dev.regate.spring.RegateData;
import dev.regate.spring.RegateMask;
import dev.regate.spring.RegatePostAuthorize;
import dev.regate.spring.RegatePostFilter;
import dev.regate.spring.RegatePreAuthorize;
import dev.regate.spring.data.RegateRowFilter;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;

/** The annotations that would leave something open if they went unseen. */
public final class GuardAnnotations {
  static final List<Class<? extends Annotation>> ALL =
      List.of(
          RegatePreAuthorize.class,
          RegatePostAuthorize.class,
          RegatePostFilter.class,
          RegateMask.class,
          RegateData.class,
          RegateRowFilter.class);

  private GuardAnnotations() {}

  public static List<String> names() {
    return ALL.stream().map(Class::getName).toList();
  }

  /** Returns how many of a class and its own methods show one of them. */
  public static int count(Class<?> type) {
    return (int)
        Stream.<AnnotatedElement>concat(Stream.of(type), Stream.of(type.getDeclaredMethods()))
            .filter(GuardAnnotations::isOn)
            .count();
  }

  static boolean isOn(AnnotatedElement element) {
    MergedAnnotations found = MergedAnnotations.from(element, SearchStrategy.TYPE_HIERARCHY);
    return ALL.stream().anyMatch(found::isPresent);
  }
}
