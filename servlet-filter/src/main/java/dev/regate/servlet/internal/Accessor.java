package dev.regate.servlet.internal;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads from a container's own objects, without a dependency on the container. It follows a chain
 * of fields and getters, which it looks up once for each class.
 */
final class Accessor {
  private interface Step {
    @Nullable Object from(Object target) throws ReflectiveOperationException;
  }

  private final List<String> members;
  private final ClassValue<Optional<List<Step>>> steps =
      new ClassValue<>() {
        @Override
        protected Optional<List<Step>> computeValue(Class<?> type) {
          return lookUp(type);
        }
      };

  /** Takes a chain as Java would write it, such as {@code request.getPeerAddr()}. */
  Accessor(String chain) {
    this.members = List.of(chain.split("\\.", -1));
  }

  /** Returns the value at the end of the chain, or null if the object has no such chain. */
  @Nullable Object read(Object start) {
    List<Step> chain = steps.get(start.getClass()).orElse(null);
    if (chain == null) {
      return null;
    }
    Object value = start;
    try {
      for (int i = 0; i < chain.size() && value != null; i++) {
        value = chain.get(i).from(value);
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "the servlet container failed when Regate read its " + String.join(".", members), e);
    }
    return value;
  }

  // Each member is found on the declared type of the one before, as the actual one may be private.
  private Optional<List<Step>> lookUp(Class<?> start) {
    List<Step> chain = new ArrayList<>();
    Class<?> type = start;
    try {
      for (String member : members) {
        boolean accessible;
        if (member.endsWith("()")) {
          Method getter = type.getMethod(member.replace("()", ""));
          accessible = getter.trySetAccessible();
          chain.add(getter::invoke);
          type = getter.getReturnType();
        } else {
          Field field = type.getDeclaredField(member);
          accessible = field.trySetAccessible();
          chain.add(field::get);
          type = field.getType();
        }
        if (!accessible) {
          return Optional.empty();
        }
      }
    } catch (NoSuchMethodException | NoSuchFieldException otherVersion) {
      return Optional.empty();
    }
    return Optional.of(chain);
  }
}
