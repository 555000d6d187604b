package dev.regate.internal.enforcement.log;

import dev.regate.Outcome;
import dev.regate.internal.enforcement.input.JsonPointer;
import dev.regate.internal.enforcement.input.PartialInput;
import dev.regate.internal.enforcement.input.ProvidedData;
import dev.regate.internal.enforcement.input.RenamedBeans;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lets a mask know the fields of {@link RenamedBeans} by their Java names too. */
final class JavaNameMasks {
  private final RegoObject event;
  private final Map<String, PartialInput> parts;

  private JavaNameMasks(PendingEvent entry, RegoObject event) {
    this.event = event;
    this.parts =
        Map.of("input", entry.input().input(), ProvidedData.FIELD, entry.provided().answers());
  }

  /**
   * Evaluates the mask. If the event has renamed beans, it runs again on their Java names, since it
   * may find its paths by iterating. Each path then becomes those that the event has for its field.
   */
  static Outcome evaluate(
      PendingEvent entry, RegoObject raw, RegoObject forMask, Function<RegoObject, Outcome> mask) {
    Outcome byJsonNames = mask.apply(forMask);
    if (entry.input().input().renamed().isEmpty() && entry.fetched().input().renamed().isEmpty()) {
      return byJsonNames;
    }
    JavaNameMasks masks = new JavaNameMasks(entry, raw);
    Set<RegoValue> rules = new LinkedHashSet<>();
    for (Outcome outcome : List.of(byJsonNames, mask.apply(masks.byJavaNames(forMask)))) {
      if (outcome instanceof Outcome.Defined it && it.value() instanceof RegoSequence sequence) {
        sequence.elements().stream().flatMap(masks::respelled).forEach(rules::add);
      } else if (!(outcome instanceof Outcome.Undefined)) {
        return outcome;
      }
    }
    return new Outcome.Defined(RegoArray.copyOf(List.copyOf(rules)));
  }

  private RegoObject byJavaNames(RegoObject forMask) {
    ObjectBuilder fields = RegoObject.builder().putAll(forMask);
    parts.forEach(
        (field, part) -> {
          RegoValue shown = part.renamed().isEmpty() ? null : part.guardedByJavaNames();
          if (shown != null) {
            fields.put(field, shown);
          }
        });
    return fields.build();
  }

  /** Leaves a malformed rule for the draft to refuse. */
  private Stream<RegoValue> respelled(RegoValue rule) {
    RegoValue pointer = rule instanceof RegoObject object ? object.get("path") : rule;
    if (!(pointer instanceof RegoString text)) {
      return Stream.of(rule);
    }
    List<String> path = JsonPointer.names(text.asString());
    PartialInput part = parts.get(path.get(0));
    if (part == null || path.size() > EventDraft.LONGEST_PATH) {
      return Stream.of(rule);
    }
    return pointers(part.renamed(), event, path)
        .map(RegoString::of)
        .<RegoValue>map(
            it ->
                rule instanceof RegoObject object
                    ? RegoObject.builder().putAll(object).put("path", it).build()
                    : it);
  }

  /** A field that a rule has read by its Java name is in the event under both names. */
  private static Stream<String> pointers(
      RenamedBeans beans, @Nullable RegoValue part, List<String> path) {
    if (path.isEmpty()) {
      return Stream.of("");
    }
    String name = path.get(0);
    String other = part == null ? null : beans.otherName(part, name);
    List<String> present =
        other == null
            ? List.of()
            : Stream.of(name, other).filter(it -> child(part, it) != null).toList();
    return (present.isEmpty() ? Stream.of(name) : present.stream())
        .flatMap(
            it ->
                pointers(beans, child(part, it), path.subList(1, path.size()))
                    .map(rest -> "/" + it.replace("~", "~0").replace("/", "~1") + rest));
  }

  private static @Nullable RegoValue child(@Nullable RegoValue part, String name) {
    return part == null ? null : Edits.read(part, List.of(name));
  }
}
