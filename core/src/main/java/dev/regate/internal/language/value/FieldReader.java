package dev.regate.internal.language.value;

import org.jspecify.annotations.Nullable;

/**
 * Reads one name at one place in a policy. The objects there mostly have the same keys, so it looks
 * first where it found the name before. Thread-safe.
 */
public final class FieldReader {
  /** Where objects differ, threads would otherwise keep taking this memory from each other. */
  private static final int MOST_MOVES = 16;

  private final RegoString key;
  private final String name;

  // Racy but safe: the position is only a guess, and is checked.
  private int position;
  private int moves;

  public FieldReader(String name) {
    this.name = name.intern();
    this.key = RegoString.of(this.name);
  }

  /** Returns {@code value[name]}, or null where that is undefined. */
  public @Nullable RegoValue read(RegoValue value) {
    if (!(value instanceof SortedObject object)) {
      return value.get(key);
    }
    RegoValue found = object.valueIfNamed(position, name);
    return found == null ? search(object) : found;
  }

  private @Nullable RegoValue search(SortedObject object) {
    int found = object.positionOf(key);
    if (found < 0) {
      return null;
    } else if (moves < MOST_MOVES && found != position) {
      moves++;
      position = found;
    }
    return object.valueAt(found);
  }
}
