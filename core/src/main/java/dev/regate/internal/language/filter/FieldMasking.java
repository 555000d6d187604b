package dev.regate.internal.language.filter;

import dev.regate.filter.Mask;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the masks that apply to an object do to one of its fields.
 *
 * @param action replaces or removes the field, or is null if it stays
 * @param inside the masks whose paths lead into the field
 */
record FieldMasking(Mask.@Nullable Action action, List<Mask> inside) {
  private static final FieldMasking NONE = new FieldMasking(null, List.of());

  /** Takes the masks with the longest path first, which wins. */
  static FieldMasking of(List<Mask> masks, String name) {
    List<Mask> inside = List.of();
    for (Mask mask : masks) {
      Mask.Action action = mask.actions().get(name);
      if (action instanceof Mask.Descend descend) {
        inside = concat(inside, List.of(descend.mask()));
      } else if (action != null) {
        return new FieldMasking(action, List.of());
      } else if (mask.exempts(name)) {
        break;
      }
    }
    return inside.isEmpty() ? NONE : new FieldMasking(null, inside);
  }

  /** Returns the masks for an object: those whose paths lead to it, and those for every object. */
  static List<Mask> inObject(List<Mask> byPath, List<Mask> everywhere) {
    return byPath.containsAll(everywhere) ? byPath : concat(byPath, everywhere);
  }

  private static List<Mask> concat(List<Mask> first, List<Mask> second) {
    return first.isEmpty() ? second : Stream.concat(first.stream(), second.stream()).toList();
  }
}
