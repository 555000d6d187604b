package dev.regate.internal.language.value;

import org.jspecify.annotations.Nullable;

/** An object held as keys and a parallel array. */
final class SortedObject extends RegoObject {
  static final SortedObject EMPTY = new SortedObject(new Keys(new RegoValue[0]), new RegoValue[0]);

  private final Keys keys;
  private final RegoValue[] values;

  SortedObject(Keys keys, RegoValue[] values) {
    this.keys = keys;
    this.values = values;
  }

  @Override
  public @Nullable RegoValue get(RegoValue key) {
    int position = keys.find(key);
    return position < 0 ? null : values[position];
  }

  /** Returns the value at a position if its key is this very instance of a name. */
  @Nullable RegoValue valueIfNamed(int position, String name) {
    RegoValue[] sorted = keys.sorted;
    return position < sorted.length
            && sorted[position] instanceof RegoString key
            && key.isInstance(name)
        ? values[position]
        : null;
  }

  @Override
  public int positionOf(RegoValue key) {
    return keys.find(key);
  }

  @Override
  public int size() {
    return values.length;
  }

  @Override
  public RegoValue keyAt(int position) {
    return keys.sorted[position];
  }

  @Override
  public RegoValue valueAt(int position) {
    return values[position];
  }

  @Override
  public RegoObject with(RegoValue key, RegoValue value) {
    int position = keys.find(key);
    if (position >= 0) {
      RegoValue[] changed = values.clone();
      changed[position] = value;
      return new SortedObject(keys, changed);
    }
    Keys more = keys.with(key);
    return new SortedObject(more, Keys.inserted(values, more.find(key), value));
  }
}
