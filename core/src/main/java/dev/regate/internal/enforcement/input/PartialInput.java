package dev.regate.internal.enforcement.input;

import dev.regate.Value;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.ObjectView;
import dev.regate.internal.language.value.host.UnreadableObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An input that has outlived its request.
 *
 * @param value has no lazy object in it; null if the input is undefined, or missing as a whole
 * @param gaps pointers, from {@code /input}, to the parts that are missing or altered
 * @param objectGaps those of the gaps that are fields of the application's objects
 * @param renamed the objects in the value whose fields have Java names too
 */
public record PartialInput(
    @Nullable RegoValue value, List<String> gaps, List<String> objectGaps, RenamedBeans renamed) {
  private static final JsonPointer ROOT = JsonPointer.of("input");
  public static final PartialInput MISSING = new PartialInput(null, List.of(ROOT.pointer()));

  public PartialInput(@Nullable RegoValue value, List<String> gaps) {
    this(value, gaps, List.of(), RenamedBeans.NONE);
  }

  /** Returns a field of a logged event, such as its input, with the gaps that the event lists. */
  public static PartialInput inEvent(Value event, String field) {
    return new PartialInput(
        (RegoValue) event.field(field).orElse(null),
        Stream.of("erased", "masked", "unread")
            .flatMap(name -> event.field(name).stream())
            .filter(list -> list.kind() == Value.Kind.ARRAY)
            .flatMap(list -> list.asList().stream())
            .filter(pointer -> pointer.kind() == Value.Kind.STRING)
            .map(Value::asString)
            .filter(pointer -> JsonPointer.names(pointer).get(0).equals(field))
            .toList());
  }

  /** Computes every field that can be computed, and seals views. The other fields become gaps. */
  public static PartialInput resolve(RegoValue lazy) {
    List<Found> gaps = new ArrayList<>();
    List<RenamedBeans.Bean> beans = new ArrayList<>();
    try {
      return new PartialInput(
          resolve(lazy, ROOT, gaps, beans),
          gaps.stream().map(Found::pointer).toList(),
          gaps.stream().filter(Found::inObject).map(Found::pointer).toList(),
          RenamedBeans.of(beans));
    } catch (InputInterruption e) {
      return MISSING;
    }
  }

  private record Found(String pointer, boolean inObject) {}

  private static RegoValue resolve(
      RegoValue value, JsonPointer place, List<Found> gaps, List<RenamedBeans.Bean> beans) {
    if (value instanceof ObjectView) {
      ObjectView.seal(value, () -> {});
    }
    if (value instanceof RegoArray array) {
      return resolveElements(array, place, gaps, beans);
    } else if (!(value instanceof RegoObject) || !OpenObject.hasOnlyNames(value)) {
      return LazyObject.detach(value);
    }
    RegoObject object = (RegoObject) value;
    ObjectBuilder fields = RegoObject.builder();
    for (String name : OpenObject.namesOf(object)) {
      int before = gaps.size();
      try {
        RegoValue field = object.get(name);
        if (field instanceof RegoCollection) {
          fields.put(name, resolve(field, place.child(name), gaps, beans));
        } else if (field != null) {
          fields.put(name, field);
        }
      } catch (InputInterruption e) {
        gaps.subList(before, gaps.size()).clear();
        gaps.add(new Found(place.child(name).pointer(), e instanceof UnreadableObject));
      }
    }
    RegoObject resolved = fields.build();
    // An empty object is shared, and has nothing to hide.
    if (object instanceof ObjectView view && !view.javaNames().isEmpty() && resolved.size() > 0) {
      beans.add(new RenamedBeans.Bean(resolved, view.javaNames()));
    }
    return resolved;
  }

  private static RegoValue resolveElements(
      RegoArray array, JsonPointer place, List<Found> gaps, List<RenamedBeans.Bean> beans) {
    if (array.elements().stream().noneMatch(LazyObject.class::isInstance)
        && array.elements().stream().noneMatch(RegoArray.class::isInstance)) {
      return LazyObject.detach(array);
    }
    RegoValue[] elements = new RegoValue[array.size()];
    Arrays.setAll(
        elements, i -> resolve(array.valueAt(i), place.child(Integer.toString(i)), gaps, beans));
    return RegoArray.of(elements);
  }

  /**
   * Returns the input for another evaluation, which ends with {@link InputWithheld} if it reaches a
   * gap.
   *
   * @throws InputWithheld if no part of it can be trusted
   */
  public @Nullable RegoValue guarded() {
    return guard(value, parsed(gaps, true), 1);
  }

  /**
   * Returns the input for a mask or a drop rule, whose condition must not take an unread field of
   * an object for undefined. Asking for one by name throws {@link InputWithheld}; iterating passes
   * it over.
   */
  public @Nullable RegoValue guardedForMask() {
    return guard(value, parsed(objectGaps, false), 1);
  }

  /** As {@link #guardedForMask}, but iterating over a renamed bean gives its Java names. */
  public @Nullable RegoValue guardedByJavaNames() {
    return renamed.listingJavaNames(guardedForMask(), value);
  }

  private static List<Gap> parsed(List<String> pointers, boolean listed) {
    return pointers.stream().map(gap -> new Gap(gap, JsonPointer.names(gap), listed)).toList();
  }

  private record Gap(String pointer, List<String> names, boolean listed) {
    boolean isInsideAnElement(int depth) {
      return names.size() > depth + 1 && names.get(depth).matches("0|[1-9][0-9]*");
    }
  }

  private static Map<String, List<Gap>> byName(List<Gap> gaps, int depth) {
    return gaps.stream().collect(Collectors.groupingBy(gap -> gap.names().get(depth)));
  }

  /** An array that lacks an element is withheld whole: a removal has shifted the others. */
  private static @Nullable RegoValue guard(@Nullable RegoValue value, List<Gap> gaps, int depth) {
    if (value instanceof RegoArray array
        && !gaps.isEmpty()
        && gaps.stream().allMatch(gap -> gap.isInsideAnElement(depth))) {
      Map<String, List<Gap>> byIndex = byName(gaps, depth);
      RegoValue[] elements = new RegoValue[array.size()];
      Arrays.setAll(
          elements,
          i ->
              Objects.requireNonNull(
                  guard(
                      array.valueAt(i),
                      byIndex.getOrDefault(Integer.toString(i), List.of()),
                      depth + 1)));
      return RegoArray.of(elements);
    }
    for (Gap gap : gaps) {
      if (gap.names().size() <= depth || !OpenObject.hasOnlyNames(value)) {
        throw new InputWithheld(gap.pointer());
      }
    }
    return value instanceof RegoObject object && !gaps.isEmpty()
        ? new Guarded(object, gaps, depth)
        : value;
  }

  private static final class Guarded extends OpenObject {
    private final RegoObject fields;
    private final Map<String, List<Gap>> gaps;
    private final int depth;

    Guarded(RegoObject fields, List<Gap> gaps, int depth) {
      this.fields = fields;
      this.gaps = byName(gaps, depth);
      this.depth = depth;
    }

    @Override
    protected @Nullable RegoValue lookup(String name) {
      return guard(fields.get(name), gaps.getOrDefault(name, List.of()), depth + 1);
    }

    @Override
    public Iterable<String> names() {
      Stream<String> listed =
          gaps.entrySet().stream()
              .filter(gap -> gap.getValue().get(0).listed())
              .map(Map.Entry::getKey);
      return Stream.concat(listed, fields.asMap().keySet().stream()).toList();
    }
  }
}
