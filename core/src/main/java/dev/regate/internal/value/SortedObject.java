package dev.regate.internal.value;

import org.jspecify.annotations.Nullable;

/** An object held as two parallel arrays. */
final class SortedObject extends RegoObject {
  static final SortedObject EMPTY = new SortedObject(new RegoValue[0], new RegoValue[0]);

  private final RegoValue[] keys;
  private final RegoValue[] values;
  private @Nullable KeyIndex index;

  SortedObject(RegoValue[] keys, RegoValue[] values) {
    this.keys = keys;
    this.values = values;
  }

  @Override
  public @Nullable RegoValue get(RegoValue key) {
    int position;
    if (keys.length <= KeyIndex.SCAN_LIMIT) {
      position = KeyIndex.scan(keys, key);
    } else {
      KeyIndex known = index;
      if (known == null) {
        known = new KeyIndex(keys);
        index = known;
      }
      position = known.find(key);
    }
    return position < 0 ? null : values[position];
  }

  @Override
  public int size() {
    return keys.length;
  }

  @Override
  public RegoValue keyAt(int position) {
    return keys[position];
  }

  @Override
  public RegoValue valueAt(int position) {
    return values[position];
  }
}
