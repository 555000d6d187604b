package dev.regate.spring.internal.ai;

import java.lang.reflect.Field;
import java.util.Optional;
import org.springframework.core.NativeDetector;
import org.springframework.util.ReflectionUtils;

/** Reaches the parts that Spring AI's final classes have no accessor for. */
final class PrivateFields {
  private PrivateFields() {}

  static Optional<Field> find(Object owner, Class<?> type) {
    Class<?> owning = owner.getClass();
    // Every class has a constructor, so an image that shows none hides the fields too.
    if (NativeDetector.inNativeImage()
        && !owning.isSynthetic()
        && owning.getDeclaredConstructors().length == 0) {
      throw new IllegalStateException(
          "Regate cannot guard a "
              + owning.getName()
              + ", because this native image has no reflection data for it. Declare its bean"
              + " with that class.");
    }
    Optional<Field> field = Optional.ofNullable(ReflectionUtils.findField(owning, null, type));
    field.ifPresent(ReflectionUtils::makeAccessible);
    return field;
  }

  static <T> Optional<T> value(Object owner, Class<T> type) {
    return find(owner, type).map(field -> type.cast(ReflectionUtils.getField(field, owner)));
  }
}
