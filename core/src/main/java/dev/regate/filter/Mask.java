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

  /** The field's value is replaced by this value. */
  public record Replace(Value value) implements Action {}

  /** The field is left out. */
  public record Remove() implements Action {}

  /** The field holds an object or a list of objects, to which a nested mask applies. */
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
   * Creates a mask from an object whose keys are field names or dotted paths. The value of each key
   * says what happens to the field.
   *
   * <p>{@code {"remove": true}} removes the field, and {@code {"replace": {"value": x}}} replaces
   * its value with {@code x}. An empty object leaves the field alone. An object of field names
   * masks the fields inside the field. Any other value replaces the field's value.
   *
   * @throws FilterException if the rules are malformed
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

  /**
   * Returns whether this mask explicitly exempts a field, by giving it the rule {@code {}}. In a
   * nested mask, the exemption overrides a rule with a shorter path that would hide the field. The
   * result is false for a field that the mask does not mention.
   */
  public boolean exempts(String field) {
    return exempt.contains(field);
  }

  /**
   * Returns the mask for the rows of one table. Use it on a mask in OPA's format, whose top-level
   * keys are table names. The result masks nothing if the table has no rule.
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
   * Masks every object in a JSON document, however deeply it is nested. The order of fields and the
   * spelling of numbers are preserved.
   *
   * @throws FilterException if the text is not JSON, or has a scalar where the mask expects an
   *     object
   */
  public String applyToJson(String json) {
    return applyToJson(json, List.of());
  }

  /**
   * Masks only the part of a JSON document at a path, such as the {@code content} of a page. Within
   * that part, objects are masked at every depth. The rest of the document is not masked; to mask
   * it too, use {@link #applyToWholeJson}.
   *
   * @param at the field names that lead to the part, or an empty list for the whole document
   * @throws FilterException as {@link #applyToJson(String)} does, or if the path is not there
   */
  public String applyToJson(String json, List<String> at) {
    return JsonMasking.apply(this, at, json);
  }

  /**
   * Masks the rows at a path in a JSON document, and also the rest of the document. In contrast,
   * {@link #applyToJson(String, List)} leaves everything outside the path unmasked. With an empty
   * path, the two methods do the same.
   *
   * <p>Paging information, such as a count of rows, is kept. The objects that lead to the rows keep
   * their number and boolean fields. A {@code page} object inside them keeps such fields too,
   * unless the mask has a rule for {@code page}.
   *
   * @param at the field names that lead to the rows, or an empty list if the document itself holds
   *     the rows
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
   * Returns a masked copy of a map, a collection, or any other object that {@link Value#of}
   * converts. Other objects are masked in their JSON form, so the parts of the copy that the mask
   * reaches are maps and lists.
   *
   * @throws FilterException if the object cannot be converted to JSON, or has a scalar where the
   *     mask expects an object
   */
  public @Nullable Object apply(@Nullable Object object) {
    return ObjectMasking.apply(this, object);
  }
}
