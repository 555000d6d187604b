package dev.regate.internal.enforcement.http;

import dev.regate.internal.enforcement.input.InputWithheld;
import dev.regate.internal.enforcement.input.MemoryEstimates;
import dev.regate.internal.enforcement.input.OpenObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.ObjectView;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A lazy object with a few known names. It computes each field once. */
public final class ComputedObject extends OpenObject {
  /** Stands for a field that has turned out to be undefined. Told by identity. */
  private static final RegoValue ABSENT = RegoString.of("");

  private static final RegoValue[] NONE = new RegoValue[0];

  private final List<String> names;
  private final boolean outlivesRequest;
  private Function<String, @Nullable RegoValue> compute;

  // Most are passed through on the way to one field, which then needs no array.
  private short firstIndex = -1;
  private @Nullable RegoValue first;
  private @Nullable RegoValue[] others = NONE;

  /** A field that the policy has not read is never computed for the decision log. */
  public ComputedObject(List<String> names, Function<String, @Nullable RegoValue> compute) {
    this(names, compute, false);
  }

  private ComputedObject(
      List<String> names, Function<String, @Nullable RegoValue> compute, boolean outlivesRequest) {
    this.names = names;
    this.compute = compute;
    this.outlivesRequest = outlivesRequest;
  }

  /** Returns one whose function the decision log may call later, on its own thread. */
  public static ComputedObject lasting(
      List<String> names, Function<String, @Nullable RegoValue> compute) {
    return new ComputedObject(names, compute, true);
  }

  /**
   * Cuts an input off from the code that computes it, except what is lasting, and returns the
   * weight of what it holds so far. It stops early, with a weight over the limit.
   *
   * @param lastReads as in {@link ObjectView#seal}
   */
  public static long seal(@Nullable RegoValue value, long limit, Runnable lastReads) {
    long weight = 0;
    if (value instanceof ComputedObject computed) {
      if (!computed.outlivesRequest) {
        computed.compute =
            name -> {
              throw new InputWithheld(name);
            };
      }
      weight = computed.first == null ? 0 : seal(computed.first, limit, lastReads);
      for (RegoValue field : computed.others) {
        weight += field == null ? 0 : seal(field, limit - weight, lastReads);
      }
    } else if (value instanceof LazyRoot root) {
      weight = seal(root.fields(), limit, lastReads);
    } else if (value instanceof ObjectView view) {
      ObjectView.seal(view, lastReads);
      for (RegoValue field : view.valuesRead()) {
        weight += seal(field, limit - weight, lastReads);
      }
      weight += view.namesKept().stream().mapToLong(MemoryEstimates::of).sum();
    } else {
      weight =
          MemoryEstimates.of(
              value,
              limit,
              lazy ->
                  lazy instanceof ComputedObject || lazy instanceof ObjectView
                      ? seal(lazy, limit, lastReads)
                      : 0);
    }
    return weight;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // ABSENT equals the empty string.
  protected @Nullable RegoValue lookup(String name) {
    int index = names.indexOf(name);
    if (index < 0) {
      return null;
    }
    RegoValue value = known(index);
    if (value == null) {
      value = Objects.requireNonNullElse(compute.apply(name), ABSENT);
      keep(index, value);
    }
    return value == ABSENT ? null : value;
  }

  private @Nullable RegoValue known(int index) {
    return index == firstIndex ? first : index < others.length ? others[index] : null;
  }

  /** Returns whether a field has been read without a failure. */
  public boolean isComputed(String name) {
    int index = names.indexOf(name);
    return index >= 0 && known(index) != null;
  }

  /** Returns whether the decision log will lack a field. */
  boolean withholds(String name) {
    int index = names.indexOf(name);
    return !outlivesRequest && index >= 0 && known(index) == null;
  }

  private void keep(int index, RegoValue value) {
    if (first == null && index <= Short.MAX_VALUE) {
      firstIndex = (short) index;
      first = value;
      return;
    } else if (others.length == 0) {
      others = new RegoValue[names.size()];
    }
    others[index] = value;
  }

  @Override
  public List<String> names() {
    return names;
  }
}
