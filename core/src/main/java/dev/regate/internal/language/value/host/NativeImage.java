package dev.regate.internal.language.value.host;

import org.jspecify.annotations.Nullable;

/**
 * What differs in a GraalVM native image. It defines no classes, and its reflection leaves out,
 * without an error, the members of a class that was not registered when the image was built.
 */
public final class NativeImage {
  public static final boolean ACTIVE =
      System.getProperty("org.graalvm.nativeimage.imagecode") != null;

  private NativeImage() {}

  /**
   * Returns the class or a superclass whose members cannot be seen, or null. Every class has a
   * constructor, so one that shows none has not been registered.
   */
  static @Nullable Class<?> unregistered(Class<?> type) {
    if (!ACTIVE || type.isInterface() || type.isArray() || type.isSynthetic()) {
      return null;
    }
    boolean isEnum = Enum.class.isAssignableFrom(type);
    for (Class<?> each = type;
        each != null && each != Object.class && each != Record.class && each != Enum.class;
        each = each.getSuperclass()) {
      // An enum's members matter only for Jackson's annotations, which these cannot have.
      boolean harmless = isEnum && (!each.isEnum() || each.getName().startsWith("java."));
      if (!harmless && each.getDeclaredConstructors().length == 0) {
        return each;
      }
    }
    return null;
  }
}
