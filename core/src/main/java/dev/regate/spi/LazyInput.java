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
 * Objects for the input whose fields cost nothing until a policy reads them. Each belongs to one
 * decision, and so to one thread at a time.
 *
 * <p>A field's function runs at most once. It returns anything that {@link Value#of} converts, or
 * null to leave the field undefined. If it throws {@link IllegalArgumentException}, the decision
 * fails with that message: undefined could let a rule that denies miss.
 */
public final class LazyInput {
  private static final class UnusableField extends InputInterruption {
    UnusableField(@Nullable String message) {
      super(String.valueOf(message));
    }
  }

  private LazyInput() {}

  /**
   * Returns an object whose function is called only while the decision is made. The decision log
   * lists the other fields as unread. A field's object is read only where the policy reads it.
   */
  public static Value of(List<String> names, Function<String, ? extends @Nullable Object> field) {
    return new ComputedObject(
        List.copyOf(names), name -> convert(field, name, LazyInput::standardView));
  }

  /** As {@link #of(List, Function)}, with the object mapper and the limits of an engine. */
  public static Value of(
      PolicyEngine engine, List<String> names, Function<String, ? extends @Nullable Object> field) {
    RunningEngine running = (RunningEngine) engine.spi();
    return new ComputedObject(List.copyOf(names), name -> convert(field, name, running::view));
  }

  /**
   * Returns an object whose function the decision log may call later, on its own thread, so that
   * the event has every field. The function must read only what never changes.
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
