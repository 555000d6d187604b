package dev.regate.internal.language.builtin.collection;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code json.patch}: RFC 6902, extended to sets. A patch that does not apply is undefined. */
public final class JsonPatch {
  private static final Pattern INDEX = Pattern.compile("0|\\+[0-9]{1,9}|[1-9][0-9]{0,8}");
  private static final RegoString END_OF_ARRAY = RegoString.of("-");

  private final CallContext context;
  private long bytes;

  private JsonPatch(CallContext context) {
    this.context = context;
  }

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary(
            "json.patch",
            (context, document, patch) ->
                new JsonPatch(context).applyAll(document, Operands.array(patch, 2))));
  }

  private @Nullable RegoValue applyAll(RegoValue document, RegoArray patch) {
    RegoValue result = document;
    for (int i = 0; i < patch.size() && result != null; i++) {
      context.tick();
      // With the root gone, all that can follow is to add another, which replaces it anyway.
      boolean replacesRoot =
          i + 1 < patch.size()
              && isAtRoot("remove", patch.valueAt(i))
              && isAtRoot("add", patch.valueAt(i + 1));
      if (!replacesRoot) {
        result = patch.valueAt(i) instanceof RegoObject operation ? apply(result, operation) : null;
      }
    }
    return result;
  }

  private boolean isAtRoot(String name, RegoValue step) {
    return step instanceof RegoObject operation
        && RegoString.of(name).equals(operation.get("op"))
        && List.of().equals(path(operation.get("path")));
  }

  private @Nullable RegoValue apply(RegoValue document, RegoObject operation) {
    List<RegoValue> path = path(operation.get("path"));
    if (path == null || !(operation.get("op") instanceof RegoString name)) {
      return null;
    }
    RegoValue value = operation.get("value");
    List<RegoValue> from = path(operation.get("from"));
    return switch (name.asString()) {
      case "add" -> add(document, path, value);
      case "remove" -> remove(document, path);
      case "replace" -> add(vacate(document, path), path, value);
      case "move" -> from == null ? null : move(document, from, path);
      case "copy" -> from == null ? null : add(document, path, find(document, from));
      case "test" -> value != null && value.equals(find(document, path)) ? document : null;
      default -> null;
    };
  }

  private @Nullable List<RegoValue> path(@Nullable RegoValue pointer) {
    return pointer == null ? null : JsonPointers.steps(context, pointer);
  }

  private @Nullable RegoValue move(RegoValue document, List<RegoValue> from, List<RegoValue> to) {
    boolean intoItself = to.size() > from.size() && to.subList(0, from.size()).equals(from);
    return intoItself ? null : add(vacate(document, from), to, find(document, from));
  }

  /** The root cannot be removed, but adding there replaces it anyway. */
  private static @Nullable RegoValue vacate(RegoValue document, List<RegoValue> path) {
    return path.isEmpty() ? document : remove(document, path);
  }

  private @Nullable RegoValue add(
      @Nullable RegoValue document, List<RegoValue> path, @Nullable RegoValue value) {
    if (document == null || value == null) {
      return null;
    }
    charge(value, path.size());
    return path.isEmpty() ? value : edit(document, path, (parent, key) -> with(parent, key, value));
  }

  /** Copies share their parts, so a short patch could otherwise build a vast or deep document. */
  private void charge(RegoValue value, int depth) {
    context.tick();
    bytes += Builtin.BYTES_PER_ELEMENT;
    context.requireRoom(bytes);
    if (depth > context.maxDepth()) {
      throw new EvaluationException(
          ErrorCode.DEPTH_LIMIT,
          Location.NONE,
          "json.patch nests a value deeper than " + context.maxDepth() + " levels");
    }
    if (value instanceof RegoCollection collection) {
      for (int i = 0; i < collection.size(); i++) {
        charge(collection.valueAt(i), depth + 1);
      }
    }
  }

  private static @Nullable RegoValue remove(RegoValue document, List<RegoValue> path) {
    return path.isEmpty() ? null : edit(document, path, JsonPatch::without);
  }

  /** Changes the container that the last step of a path is a key of. */
  private static @Nullable RegoValue edit(
      RegoValue container,
      List<RegoValue> path,
      BiFunction<RegoValue, RegoValue, @Nullable RegoValue> change) {
    RegoValue key = path.get(0);
    if (path.size() == 1) {
      return change.apply(container, key);
    }
    RegoValue child = child(container, key);
    RegoValue edited = child == null ? null : edit(child, path.subList(1, path.size()), change);
    RegoValue rest = edited == null ? null : without(container, key);
    if (edited == null || rest == null) {
      return null;
    }
    return with(rest, container instanceof RegoSet ? edited : key, edited);
  }

  private static @Nullable RegoValue with(RegoValue container, RegoValue key, RegoValue value) {
    if (container instanceof RegoObject object) {
      return RegoObject.builder().putAll(object).put(key, value).build();
    } else if (container instanceof RegoSet set && key.equals(value)) {
      return RegoSet.copyOf(Stream.concat(set.elements().stream(), Stream.of(value)).toList());
    } else if (container instanceof RegoArray array) {
      int index = key.equals(END_OF_ARRAY) ? array.size() : index(key);
      if (index >= 0 && index <= array.size()) {
        List<RegoValue> elements = new ArrayList<>(array.elements());
        elements.add(index, value);
        return RegoArray.copyOf(elements);
      }
    }
    return null;
  }

  private static @Nullable RegoValue without(RegoValue container, RegoValue key) {
    if (child(container, key) == null) {
      return null;
    } else if (container instanceof RegoSet set) {
      return Sequences.difference(set, RegoSet.of(key));
    } else if (container instanceof RegoArray array) {
      List<RegoValue> elements = new ArrayList<>(array.elements());
      elements.remove(index(key));
      return RegoArray.copyOf(elements);
    }
    RegoObject object = (RegoObject) container;
    ObjectBuilder rest = RegoObject.builder();
    for (int i = 0; i < object.size(); i++) {
      if (!key.equals(object.keyAt(i))) {
        rest.put(object.keyAt(i), object.valueAt(i));
      }
    }
    return rest.build();
  }

  private static @Nullable RegoValue find(RegoValue document, List<RegoValue> path) {
    RegoValue value = document;
    for (int i = 0; i < path.size() && value != null; i++) {
      value = child(value, path.get(i));
    }
    return value;
  }

  private static @Nullable RegoValue child(RegoValue container, RegoValue key) {
    return container.get(container instanceof RegoArray ? RegoNumber.of(index(key)) : key);
  }

  /** Returns -1 for a key that is no array index. */
  private static int index(RegoValue key) {
    String text =
        key instanceof RegoNumber number
            ? number.spelling()
            : key instanceof RegoString ? key.asString() : "";
    return INDEX.matcher(text).matches() ? Integer.parseInt(text) : -1;
  }
}
