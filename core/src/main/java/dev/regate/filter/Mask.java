package dev.regate.filter;

import dev.regate.Value;
import dev.regate.internal.language.filter.FilterErrors;
import dev.regate.internal.language.filter.HiddenNames;
import dev.regate.internal.language.filter.JsonMasking;
import dev.regate.internal.language.filter.ObjectMasking;
import dev.regate.internal.language.value.RegoString;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Replaces or removes fields of a value, to hide them from a caller. A mask applies to every object
 * in the value, however deeply it is nested. It never adds a field, and returns a masked copy
 * instead of changing the original. Masks are immutable.
 *
 * <p>If two keys match the same field, the longer path wins. For example, {@code "shop.email": {}}
 * exempts that field from a rule for {@code "email"}.
 */
public final class Mask {
  /** What happens to one field. Later releases may add actions, so fail on an unknown one. */
  public sealed interface Action {}

  /** The field gets this value, whatever it had. */
  public record Replace(Value value) implements Action {}

  /** The field is left out. */
  public record Remove() implements Action {}

  /** The field holds objects, to which another mask applies. */
  public record Descend(Mask mask) implements Action {}

  static final Mask EMPTY = new Mask(Map.of(), Set.of());

  private final Map<String, Action> actions;

  /** The fields that a rule leaves alone in so many words. */
  private final Set<String> exempt;

  Mask(Map<String, Action> actions, Set<String> exempt) {
    this.actions = Map.copyOf(actions);
    this.exempt = Set.copyOf(exempt);
  }

  /**
   * Reads a mask: an object whose keys are fields or dotted paths. Each value is {@code {"replace":
   * {"value": x}}}, {@code {"remove": true}}, an object of the fields inside, {@code {}} to leave
   * the field alone, or any other value to replace it with.
   *
   * @throws FilterException if the value is malformed
   */
  public static Mask of(Value rules) {
    return MaskReader.read(rules);
  }

  /** Returns the action for each field that has one. It is empty if nothing is masked. */
  public Map<String, Action> actions() {
    return actions;
  }

  /**
   * Returns whether a text contains the name of a field that this mask hides. Such a text may
   * reveal the field's value too, as an object's {@code toString} or a database error does. The
   * name {@code e_mail} is also found when it is spelt {@code eMail}.
   */
  public boolean isNamedIn(String text) {
    return HiddenNames.occurIn(text, this);
  }

  /** Returns whether a rule leaves a field alone with {@code {}}, which exempts it when nested. */
  public boolean exempts(String field) {
    return exempt.contains(field);
  }

  /**
   * Returns the mask for the rows of one table, from a mask in OPA's shape, whose outer keys are
   * tables. It is empty if the table has no rule.
   *
   * @throws FilterException if the table as a whole is replaced or removed
   */
  public Mask table(String name) {
    Action action = actions.get(name);
    if (action instanceof Descend descend) {
      return descend.mask();
    } else if (action != null) {
      throw FilterErrors.mask(
          "the mask for " + RegoString.of(name) + " is not an object of fields");
    }
    return EMPTY;
  }

  /**
   * Masks a JSON document. The rest keeps its order and the spelling of its numbers.
   *
   * @throws FilterException if it is not JSON, or has a scalar where the mask expects an object
   */
  public String applyToJson(String json) {
    return applyToJson(json, List.of());
  }

  /**
   * Masks the part of a JSON document that a path of fields leads to, such as a page's {@code
   * content}.
   *
   * @throws FilterException as {@link #applyToJson(String)} does, or if the path is not there
   */
  public String applyToJson(String json, List<String> at) {
    return JsonMasking.apply(this, at, json);
  }

  /**
   * Masks the part of a JSON document that a path leads to, and the rest of the document too.
   *
   * @param at the path to the rows, or empty. The objects on the way, and a {@code page} in one of
   *     them, keep their numbers and booleans, which count the rows.
   * @throws FilterException as {@link #applyToJson(String, List)} does
   */
  public String applyToWholeJson(String json, List<String> at) {
    return JsonMasking.applyToWhole(this, at, json);
  }

  /**
   * Returns a masked copy of a map. Values that the mask does not reach are shared with it.
   *
   * @throws FilterException as {@link #apply(Object)} does
   */
  public Map<String, @Nullable Object> apply(Map<?, ?> map) {
    return ObjectMasking.fields(this, map);
  }

  /**
   * Returns a masked copy of a map, a collection, or the JSON form of anything else that {@link
   * Value#of} converts. The copy is made of maps and lists wherever the mask reaches.
   *
   * @throws FilterException if it has no JSON form, or a scalar where the mask expects an object
   */
  public @Nullable Object apply(@Nullable Object object) {
    return ObjectMasking.apply(this, object);
  }
}
