package dev.regate.internal.language.value;

import dev.regate.Value;
import dev.regate.internal.language.value.EntryTree.Entry;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One change to a document. It gives a changed copy, in time that grows with the logarithm of the
 * sizes along its path.
 *
 * @param path keys of objects and indexes of arrays, where {@code -} is the end of an array
 * @param value what is written; a removal ignores it
 */
public record Edit(Operation operation, List<String> path, RegoValue value) {
  private static final Pattern INDEX = Pattern.compile("0|[1-9][0-9]{0,8}");

  /** What an edit does at the end of its path. */
  public enum Operation {
    /** Sets a key or an element, and makes the objects on the way. */
    PUT,
    /** Sets a key, or inserts an element. */
    ADD,
    /** As {@link #ADD}, and makes the objects on the way. */
    UPSERT,
    /** Sets a key or an element that exists. */
    REPLACE,
    /** Takes out a key or an element that exists. */
    REMOVE
  }

  public static Edit removal(List<String> path) {
    return new Edit(Operation.REMOVE, path, RegoNull.NULL);
  }

  /** Throws {@link IllegalArgumentException} if the path does not fit the document. */
  public RegoObject applyTo(RegoObject root) {
    if (!path.isEmpty()) {
      return (RegoObject) apply(root, 0);
    } else if (operation != Operation.REMOVE && value instanceof RegoObject whole) {
      return whole;
    }
    throw misfit("the root must stay an object");
  }

  private Object apply(Object parent, int depth) {
    EntryTree entries = entriesOf(parent);
    if (entries == null) {
      throw misfit(pointer(depth) + " is neither an object nor an array");
    }
    boolean keyed = parent instanceof RegoObject;
    boolean last = depth == path.size() - 1;
    RegoValue key = keyed ? RegoString.of(path.get(depth)) : RegoNull.NULL;
    int position = position(parent, entries, path.get(depth));
    if (position < 0 && !mayCreate(keyed, last, ~position == entries.size())) {
      throw misfit(pointer(depth + 1) + " does not exist");
    }
    EntryTree changed;
    if (position < 0) {
      Object made = last ? value : apply(RegoObject.empty(), depth + 1);
      changed = entries.inserted(~position, new Entry(key, made));
    } else if (!last) {
      Object child = apply(entries.at(position).value(), depth + 1);
      changed = entries.replaced(position, new Entry(key, child));
    } else if (operation == Operation.REMOVE) {
      changed = entries.removed(position);
    } else if (!keyed && (operation == Operation.ADD || operation == Operation.UPSERT)) {
      changed = entries.inserted(position, new Entry(key, value));
    } else {
      changed = entries.replaced(position, new Entry(key, value));
    }
    Segment newest =
        Segment.afterEdit(
            parent, position < 0 ? ~position : position, changed.size() - entries.size(), changed);
    return keyed ? new EditedObject(changed, newest) : new EditedArray(changed, newest);
  }

  private boolean mayCreate(boolean keyed, boolean last, boolean atEnd) {
    return switch (operation) {
      case REPLACE, REMOVE -> false;
      case ADD -> last && (keyed || atEnd);
      case PUT, UPSERT -> keyed || (last && atEnd);
    };
  }

  /** Returns a step's position, or else the complement of where it would go. */
  static int position(Object parent, EntryTree entries, String step) {
    if (parent instanceof RegoObject) {
      return entries.find(RegoString.of(step));
    } else if (step.equals("-")) {
      return ~entries.size();
    }
    int index = INDEX.matcher(step).matches() ? Integer.parseInt(step) : Integer.MAX_VALUE;
    return index < entries.size() ? index : ~index;
  }

  static @Nullable EntryTree entriesOf(@Nullable Object stored) {
    if (stored instanceof EditedObject object) {
      return object.entries;
    } else if (stored instanceof EditedArray array) {
      return array.entries;
    }
    return stored instanceof RegoObject || stored instanceof RegoArray
        ? EntryTree.of((RegoCollection) stored)
        : null;
  }

  private static @Nullable Object stored(RegoObject root, List<String> path) {
    Object stored = root;
    for (String step : path) {
      EntryTree entries = entriesOf(stored);
      int position = entries == null ? -1 : position(stored, entries, step);
      if (entries == null || position < 0) {
        return null;
      }
      stored = entries.at(position).value();
    }
    return stored;
  }

  /** Returns the value at a path, or null. */
  public static @Nullable RegoValue read(RegoObject root, List<String> path) {
    Object stored = stored(root, path);
    return stored == null ? null : EditedArray.resolve(stored);
  }

  /** Returns the type of the value at a path, or null, without the cost of reading an array. */
  public static Value.@Nullable Kind kindAt(RegoObject root, List<String> path) {
    Object stored = stored(root, path);
    if (stored == null) {
      return null;
    }
    return stored instanceof RegoValue value ? value.kind() : Value.Kind.ARRAY;
  }

  private String pointer(int steps) {
    return RegoString.of("/" + String.join("/", path.subList(0, steps))).toString();
  }

  /** Returns the exception that refuses this edit. */
  public IllegalArgumentException misfit(String reason) {
    return new IllegalArgumentException("cannot change " + pointer(path.size()) + ": " + reason);
  }
}
