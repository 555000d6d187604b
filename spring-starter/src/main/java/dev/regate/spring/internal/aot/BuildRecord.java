package dev.regate.spring.internal.aot;

import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.SingletonBeanRegistry;

/** What Spring AOT processing has seen. Generated code fills it in before any bean is made. */
public final class BuildRecord {
  private static final String BEAN = "regateBuildRecord";

  private final Set<String> switchedOff = new TreeSet<>();
  private final Map<String, Integer> annotations = new TreeMap<>();

  private BuildRecord() {}

  public static BuildRecord addTo(SingletonBeanRegistry beans) {
    var built = new BuildRecord();
    beans.registerSingleton(BEAN, built);
    return built;
  }

  /** Returns null if the application does not run on generated code. */
  public static @Nullable BuildRecord in(SingletonBeanRegistry beans) {
    return (BuildRecord) beans.getSingleton(BEAN);
  }

  public void noteSwitchedOff(String property) {
    switchedOff.add(property);
  }

  public void noteAnnotations(String className, int count) {
    annotations.put(className, count);
  }

  public boolean wasSwitchedOff(String property) {
    return switchedOff.contains(property);
  }

  public Set<String> annotatedClasses() {
    return annotations.keySet();
  }

  public int annotationsOf(String className) {
    return annotations.getOrDefault(className, 0);
  }
}
