package dev.regate.internal.language.value;

import org.jspecify.annotations.Nullable;

/** A changed object. It is read from its tree until enough reads have paid for a flat copy. */
final class EditedObject extends RegoObject {
  private static final int ENTRIES_COPIED_FOR_A_READ = 8;

  @SuppressWarnings("ArrayRecordComponent") // It is private, and never compared.
  private record Flat(Keys keys, Object[] values) {}

  final EntryTree entries;
  private final @Nullable Segment newest;
  private volatile @Nullable Flat flat;

  // Racy but safe: a lost count only delays the copy.
  private int reads;

  EditedObject(EntryTree entries, @Nullable Segment newest) {
    this.entries = entries;
    this.newest = newest;
  }

  @Override
  public @Nullable Segment newestSegment() {
    return newest;
  }

  @Override
  public @Nullable RegoValue get(RegoValue key) {
    Flat known = flat();
    int position = known == null ? entries.find(key) : known.keys.find(key);
    return position < 0 ? null : value(known, position);
  }

  @Override
  public int size() {
    return entries.size();
  }

  @Override
  public RegoValue keyAt(int position) {
    Flat known = flat();
    return known == null ? entries.at(position).key() : known.keys.sorted[position];
  }

  @Override
  public RegoValue valueAt(int position) {
    return value(flat(), position);
  }

  private RegoValue value(@Nullable Flat known, int position) {
    return EditedArray.resolve(
        known == null ? entries.at(position).value() : known.values[position]);
  }

  private @Nullable Flat flat() {
    Flat known = flat;
    if (known == null && reads++ > size() / ENTRIES_COPIED_FOR_A_READ) {
      RegoValue[] keys = new RegoValue[size()];
      Object[] values = new Object[size()];
      entries.copyTo(keys, values, 0);
      known = new Flat(new Keys(keys), values);
      flat = known;
    }
    return known;
  }
}
