package dev.regate.spi;

import dev.regate.Limits;
import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.JavaMapping;
import dev.regate.internal.language.value.host.UnreadableObject;
import dev.regate.internal.operations.store.RunningEngine;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Creates objects for a policy's input whose fields are computed only when the policy reads them.
 * Create a new object for each decision, and use it on one thread at a time.
 *
 * <p>You supply the names of the fields, and a function that is called at most once for each name.
 * The function returns anything that {@link Value#of} converts, or null to leave the field
 * undefined. If it throws {@link IllegalArgumentException}, the decision fails with the exception's
 * message. Treating the field as undefined instead could keep a deny rule from matching.
 */
public final class LazyInput {
  private static final class UnusableField extends InputInterruption {
    UnusableField(@Nullable String message) {
      super(String.valueOf(message));
    }
  }

  private LazyInput() {}

  /**
   * Returns an object whose function is called only while the decision is being made. The decision
   * log lists the fields that the policy did not read as unread. If the function returns a Java
   * object, only the parts that the policy reads are converted.
   */
  public static Value of(List<String> names, Function<String, ? extends @Nullable Object> field) {
    return new ComputedObject(
        List.copyOf(names), name -> convert(field, name, LazyInput::standardView));
  }

  /**
   * Returns an object as {@link #of(List, Function)} does, but converts its fields with the given
   * engine's object mapper and limits.
   */
  public static Value of(
      PolicyEngine engine, List<String> names, Function<String, ? extends @Nullable Object> field) {
    RunningEngine running = (RunningEngine) engine.spi();
    return new ComputedObject(List.copyOf(names), name -> convert(field, name, running::view));
  }

  /**
   * Returns an object whose fields are computed from data that never changes. The decision log may
   * call the function after the decision, on the log's own thread, so that the logged event has
   * every field. The function must therefore read only immutable data.
   */
  public static Value ofImmutable(
      List<String> names, Function<String, ? extends @Nullable Object> field) {
    return ComputedObject.lasting(List.copyOf(names), name -> convert(field, name, Value::of));
  }

  private static Value standardView(Object object) {
    return JavaMapping.STANDARD.view(object, Limits.defaults().maxDepth());
  }

  private static @Nullable RegoValue convert(
      Function<String, ? extends @Nullable Object> field,
      String name,
      Function<Object, Value> read) {
    try {
      Object value = field.apply(name);
      return value == null ? null : (RegoValue) read.apply(value);
    } catch (UnreadableObject e) {
      throw new UnusableField(name + " has no JSON form: " + e.getMessage());
    } catch (IllegalArgumentException e) {
      throw new UnusableField(e.getMessage());
    }
  }
}
