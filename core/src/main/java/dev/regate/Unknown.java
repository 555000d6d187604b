package dev.regate;

import dev.regate.internal.language.abstraction.AbstractValue;
import dev.regate.internal.language.abstraction.ValueSet;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A placeholder for a part of the input whose value is not known, for use with {@link
 * Query#predict}. Pass it as the whole input, or put it inside an input made of nested maps and
 * lists. Anywhere else, such as in a record, it cannot be read and is never mistaken for a value.
 */
public final class Unknown {
  private static final Unknown ANY = new Unknown(null);

  /** The known part: a string's start, an array's first elements, or some fields. */
  private final @Nullable Object known;

  private Unknown(@Nullable Object known) {
    this.known = known;
  }

  /**
   * Returns a placeholder for any value. As a field of an object, it also covers the case that the
   * field is absent. As an element of a list, it is always present.
   */
  public static Unknown any() {
    return ANY;
  }

  /** Returns a placeholder for any string that starts with the prefix. The prefix may be empty. */
  public static Unknown stringStartingWith(String prefix) {
    return new Unknown(Objects.requireNonNull(prefix, "prefix"));
  }

  /** Returns a placeholder for any array that starts with the given elements. */
  public static Unknown arrayStartingWith(List<? extends @Nullable Object> first) {
    return new Unknown(new ArrayList<>(first));
  }

  /**
   * Returns a placeholder for any object that has the given fields, and perhaps others. To say that
   * a field is known to be absent, give it an empty {@code Optional} as its value.
   */
  public static Unknown objectWith(Map<String, ? extends @Nullable Object> fields) {
    return new Unknown(new HashMap<>(fields));
  }

  /**
   * Reads an input.
   *
   * @param path the name of its place
   * @param view converts what holds no unknown
   */
  static ValueSet read(
      @Nullable Object input,
      AbstractValue.Opaque path,
      Function<@Nullable Object, RegoValue> view,
      int depthLeft) {
    if (!isIn(input, depthLeft)) {
      return ValueSet.of(view.apply(input));
    }
    Object part = input instanceof Unknown unknown ? unknown.known : input;
    AbstractValue.Opaque rest = input instanceof Unknown ? path : null;
    if (part instanceof String prefix) {
      return ValueSet.of(new AbstractValue.Text(prefix, path.references()));
    } else if (part instanceof List<?> list) {
      List<ValueSet> first = new ArrayList<>();
      for (Object element : list) {
        AbstractValue.Opaque place = path.child(RegoNumber.of(first.size()));
        first.add(read(element, place, view, depthLeft - 1).present());
      }
      return ValueSet.of(AbstractValue.Elements.of(first, rest));
    } else if (part instanceof Map<?, ?> map) {
      SortedMap<RegoValue, ValueSet> named = new TreeMap<>();
      map.forEach(
          (name, value) -> {
            RegoValue key = RegoString.of(String.valueOf(name));
            named.put(
                key,
                rest != null && Optional.empty().equals(value)
                    ? ValueSet.UNDEFINED
                    : read(value, path.child(key), view, depthLeft - 1));
          });
      return ValueSet.of(AbstractValue.Fields.of(named, rest));
    }
    return ValueSet.perhaps(path);
  }

  private static boolean isIn(@Nullable Object input, int depthLeft) {
    if (depthLeft < 0) {
      throw new IllegalArgumentException("the input nests too deeply");
    }
    Object parts = input instanceof Map<?, ?> map ? map.values() : input;
    return input instanceof Unknown
        || ((input instanceof Map || input instanceof List)
            && parts instanceof Collection<?> all
            && all.stream().anyMatch(part -> isIn(part, depthLeft - 1)));
  }
}
