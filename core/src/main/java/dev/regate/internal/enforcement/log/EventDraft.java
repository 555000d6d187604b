package dev.regate.internal.enforcement.log;

import dev.regate.Value;
import dev.regate.internal.enforcement.input.JsonPointer;
import dev.regate.internal.enforcement.input.ProvidedData;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An event while it is masked. Values are immutable, so the caller's answer is never touched. */
final class EventDraft {
  private static final List<String> CONTENT = List.of("input", ProvidedData.FIELD, "result");
  static final int LONGEST_PATH = 256;

  private static final Pattern CLAIMS = Pattern.compile("/identity/(jwt|claims)(?:/|$)");

  /** The places that are made from another, and so must go when a mask changes that one. */
  private static final Map<String, List<String>> DERIVED =
      Map.of(
          "/input/parsed_path", List.of("/input/route/path", "/input/route/variables"),
          "/input/identity/authorities", List.of("/input/identity/roles"));

  private RegoValue event;
  private final boolean hasProvided;
  private final Set<String> erased = new LinkedHashSet<>();
  private final Set<String> masked = new LinkedHashSet<>();
  private final List<RegoValue> hidden = new ArrayList<>();
  private final Set<String> hiddenFlags = new HashSet<>();

  EventDraft(RegoObject event) {
    this.event = event;
    this.hasProvided = event.field(ProvidedData.FIELD).isPresent();
  }

  /**
   * Applies the value of {@code system.log.mask}.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  void mask(RegoValue rules) {
    if (!(rules instanceof RegoSequence sequence)) {
      throw new IllegalArgumentException("it gives a " + rules.typeName() + ", not a set");
    }
    RegoValue unmasked = event;
    sequence.elements().forEach(this::apply);
    eraseDerived(unmasked);
    eraseHiddenKeys();
    if (!erased.isEmpty() || !masked.isEmpty()) {
      hideErrorMessage();
    }
  }

  private void apply(RegoValue rule) {
    String pointer = rule instanceof RegoString ? rule.asString() : text(rule, "path");
    apply(rule, pointer);
    // A token's claims are in both places, and a mask need name only one.
    Matcher claims = CLAIMS.matcher(pointer);
    if (claims.find()) {
      String twin =
          pointer.substring(0, claims.start(1))
              + (claims.group(1).equals("jwt") ? "claims" : "jwt")
              + pointer.substring(claims.end(1));
      if (read(event, twin) != null) {
        apply(rule, twin);
      }
    }
  }

  private void apply(RegoValue rule, String pointer) {
    boolean bare = rule instanceof RegoString;
    List<String> path = JsonPointer.names(pointer);
    if (path.get(0).equals("nd_builtin_cache")) {
      return; // OPA's masks may name it, and no event here has it.
    } else if (!CONTENT.contains(path.get(0)) || path.size() > LONGEST_PATH) {
      throw new IllegalArgumentException(
          "a path is not under /input, /provided or /result, or is too long");
    }
    RegoValue old = Edits.read(event, path);
    if (old != null) {
      hidden.add(old);
      Censor.addFlags(path.get(path.size() - 1), old, hiddenFlags);
    }
    switch (bare ? "remove" : text(rule, "op")) {
      case "remove" -> note(Edits.remove(event, path), erased, pointer);
      case "upsert" -> {
        RegoValue value = (RegoValue) rule.field("value").orElse(RegoNull.NULL);
        if (event.field(path.get(0)).isPresent()) {
          note(Edits.upsert(event, path, value), masked, pointer);
        }
      }
      default -> throw new IllegalArgumentException("an op is neither remove nor upsert");
    }
  }

  private void eraseDerived(RegoValue unmasked) {
    DERIVED.forEach(
        (source, copies) -> {
          if (!Objects.equals(read(unmasked, source), read(event, source))) {
            copies.forEach(
                copy -> note(Edits.remove(event, JsonPointer.names(copy)), erased, copy));
          }
        });
  }

  private static @Nullable RegoValue read(RegoValue document, String pointer) {
    return Edits.read(document, JsonPointer.names(pointer));
  }

  private static String text(RegoValue rule, String name) {
    return rule.field(name).filter(RegoString.class::isInstance).map(Value::asString).orElse("");
  }

  private void note(@Nullable RegoValue edited, Set<String> pointers, String pointer) {
    if (edited != null) {
      event = edited;
      pointers.add(pointer.startsWith("/") ? pointer : "/" + pointer);
    }
  }

  /** A provider's key is mostly a copy of some input, which would show what the mask hides. */
  private void eraseHiddenKeys() {
    if (event.get(RegoString.of(ProvidedData.FIELD)) instanceof RegoObject provided) {
      Set<String> texts = new HashSet<>();
      hidden.forEach(value -> Censor.addLeaves(value, texts));
      provided
          .asMap()
          .forEach(
              (name, answers) -> {
                if (answers instanceof RegoObject
                    && !Collections.disjoint(texts, answers.asMap().keySet())) {
                  List<String> path = List.of(ProvidedData.FIELD, name);
                  note(Edits.remove(event, path), erased, String.join("/", path));
                }
              });
    }
  }

  /** Returns whether a pointer names a key of a provider whose answers or keys are hidden. */
  private boolean showsHiddenKey(String pointer) {
    String root = "/" + ProvidedData.FIELD;
    if (!pointer.startsWith(root + "/")) {
      return false;
    }
    int key = pointer.indexOf('/', root.length() + 1);
    return key >= 0
        && Stream.of(root, pointer.substring(0, key))
            .anyMatch(above -> erased.contains(above) || masked.contains(above));
  }

  /** Returns the values that the mask has erased or overwritten. */
  List<RegoValue> hidden() {
    return hidden;
  }

  /** Returns the names of the booleans among those values. */
  Set<String> hiddenFlags() {
    return hiddenFlags;
  }

  void eraseContent() {
    erased.clear();
    masked.clear();
    for (String name : CONTENT) {
      if (name.equals(ProvidedData.FIELD) && !hasProvided) {
        continue;
      }

      event = Objects.requireNonNullElse(Edits.remove(event, List.of(name)), event);
      erased.add("/" + name);
    }
    hideErrorMessage();
  }

  /** The message may quote what the mask hides. */
  private void hideErrorMessage() {
    if (event.field("error").flatMap(error -> error.field("code")).isPresent()) {
      note(
          Edits.upsert(event, List.of("error", "message"), Redaction.MARK),
          masked,
          "/error/message");
    }
  }

  RegoObject finish(@Nullable Redaction redaction, List<String> unread) {
    ObjectBuilder fields = RegoObject.builder().putAll((RegoObject) event);
    if (redaction != null) {
      for (String name : List.of("input", ProvidedData.FIELD, "result", "error")) {
        RegoValue part = event.get(RegoString.of(name));
        if (part != null) {
          fields.put(name, redaction.apply(name, part));
        }
      }
      masked.addAll(redaction.changed());
    }
    Map.of("erased", erased, "masked", masked, "unread", outsideHiddenParts(unread))
        .forEach(
            (name, pointers) -> {
              List<RegoString> shown =
                  pointers.stream().filter(it -> !showsHiddenKey(it)).map(RegoString::of).toList();
              if (!shown.isEmpty()) {
                fields.put(name, RegoArray.copyOf(shown));
              }
            });
    return fields.build();
  }

  /** A pointer spells out the keys on its way, which are hidden with the part that has them. */
  private List<String> outsideHiddenParts(List<String> pointers) {
    return pointers.stream().filter(pointer -> !isInsideHiddenPart(pointer)).toList();
  }

  private boolean isInsideHiddenPart(String pointer) {
    for (int end = pointer.indexOf('/', 1); end > 0; end = pointer.indexOf('/', end + 1)) {
      String above = pointer.substring(0, end);
      if (erased.contains(above) || masked.contains(above)) {
        return true;
      }
    }
    return false;
  }
}
