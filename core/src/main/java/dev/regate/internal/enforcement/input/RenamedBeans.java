package dev.regate.internal.enforcement.input;

import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The objects in a resolved input that were beans with Jackson 3's {@code @JsonNaming}. Log masks
 * that were written while Regate ignored that annotation have the Java names of their fields.
 */
public final class RenamedBeans {
  public static final RenamedBeans NONE = new RenamedBeans();

  record Bean(RegoObject fields, Map<String, String> jsonNames) {}

  /** By identity, since an equal object may have been a plain map. */
  private final IdentityHashMap<RegoValue, Map<String, String>> jsonNames = new IdentityHashMap<>();

  private RenamedBeans() {}

  static RenamedBeans of(List<Bean> beans) {
    RenamedBeans renamed = beans.isEmpty() ? NONE : new RenamedBeans();
    beans.forEach(bean -> renamed.jsonNames.put(bean.fields(), bean.jsonNames()));
    return renamed;
  }

  public boolean isEmpty() {
    return jsonNames.isEmpty();
  }

  /** Returns the JSON name for a Java name and the reverse, or null if the field has one name. */
  public @Nullable String otherName(RegoValue object, String name) {
    for (var names : jsonNamesOf(object).entrySet()) {
      if (names.getKey().equals(name)) {
        return names.getValue();
      } else if (names.getValue().equals(name)) {
        return names.getKey();
      }
    }
    return null;
  }

  private Map<String, String> jsonNamesOf(RegoValue object) {
    return jsonNames.getOrDefault(object, Map.of());
  }

  /** Takes a resolved value together with the stand-in that guards its gaps. */
  @Nullable RegoValue listingJavaNames(@Nullable RegoValue guarded, @Nullable RegoValue resolved) {
    if (guarded instanceof RegoArray shown && resolved instanceof RegoArray array) {
      RegoValue[] elements = new RegoValue[array.size()];
      Arrays.setAll(
          elements,
          i -> Objects.requireNonNull(listingJavaNames(shown.valueAt(i), array.valueAt(i))));
      return RegoArray.of(elements);
    }
    return guarded instanceof RegoObject shown
            && resolved instanceof RegoObject object
            && OpenObject.hasOnlyNames(object)
        ? new ByJavaNames(shown, object)
        : guarded;
  }

  private final class ByJavaNames extends OpenObject {
    private final RegoObject guarded;
    private final RegoObject resolved;

    ByJavaNames(RegoObject guarded, RegoObject resolved) {
      this.guarded = guarded;
      this.resolved = resolved;
    }

    @Override
    protected @Nullable RegoValue lookup(String name) {
      String jsonName = jsonNamesOf(resolved).getOrDefault(name, name);
      return listingJavaNames(guarded.get(jsonName), resolved.get(jsonName));
    }

    @Override
    public Iterable<String> names() {
      Set<String> names = new LinkedHashSet<>(resolved.asMap().keySet());
      jsonNamesOf(resolved)
          .forEach(
              (javaName, jsonName) -> {
                if (names.remove(jsonName)) {
                  names.add(javaName);
                }
              });
      return names;
    }
  }
}
