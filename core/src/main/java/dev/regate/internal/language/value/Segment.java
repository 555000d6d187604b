package dev.regate.internal.language.value;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The entries that a run of edits has put in a collection, on top of the segments that were there
 * before. A segment never changes, so an index of it outlasts later edits. As in a log-structured
 * merge tree, each is several times as large as the next newer one, so there are few, and an entry
 * moves to a new segment only a few times. Thread-safe.
 */
public final class Segment {
  /** A smaller collection is quicker to scan than to index. */
  public static final int FEWEST_ENTRIES = 16;

  /** The newest segment takes further edits, and needs no index, until it has so many. */
  private static final int OPEN_CHANGES = 8;

  private static final int GROWTH = 8;

  /** Says how a segment lies on the one before it. */
  private record Link(Segment older, Shift shift) {}

  /** Null for the oldest, which has all the entries of its version. */
  private final @Nullable Link link;

  private final EntryTree version;
  private final boolean keyed;
  private volatile @Nullable RegoCollection entries;

  private Segment(@Nullable Link link, EntryTree version, boolean keyed) {
    this.link = link;
    this.version = version;
    this.keyed = keyed;
  }

  /** Returns the newest segment of an object or an array, which may be its only one. */
  static Segment of(Object stored) {
    if (stored instanceof EditedArray array) {
      return array.newest == null ? new Segment(null, array.entries, false) : array.newest;
    }
    RegoCollection collection = (RegoCollection) stored;
    Segment newest = collection.newestSegment();
    if (newest == null) {
      newest = new Segment(null, EntryTree.of(collection), collection instanceof RegoObject);
      newest.entries = collection;
    }
    return newest;
  }

  /** Returns the newest segment once a collection has changed at a position, if it is worth one. */
  static @Nullable Segment afterEdit(Object stored, int position, int growth, EntryTree changed) {
    if (changed.size() < FEWEST_ENTRIES) {
      return null;
    }
    Segment older = of(stored);
    Shift shift = Shift.at(position, growth);
    while (older.isOpen() || older.isOutgrownBy(shift)) {
      if (older.link == null) {
        return new Segment(null, changed, older.keyed);
      }
      shift = older.link.shift.then(shift);
      older = older.link.older;
    }
    return new Segment(new Link(older, shift), changed, older.keyed);
  }

  private boolean isOpen() {
    return link != null && link.shift.changes() < OPEN_CHANGES;
  }

  private boolean isOutgrownBy(Shift newer) {
    int own = link == null ? version.size() : link.shift.changes();
    return newer.changes() >= OPEN_CHANGES && newer.changes() >= own / GROWTH;
  }

  /**
   * Gives the entries of this segment and of each older one that {@link #positions} will search.
   */
  void forEachClosed(Consumer<RegoCollection> action) {
    if (!isOpen()) {
      action.accept(entries());
    }
    if (link != null) {
      link.older.forEachClosed(action);
    }
  }

  /**
   * Searches this segment and all older ones, and returns the first of the hits that are still
   * there, as ascending positions in the collection. Null stands for all positions.
   *
   * @param search gives ascending positions in a segment's entries. It gets the same instance each
   *     time, in which an array's elements have other indexes than in the collection
   */
  public int @Nullable [] positions(Function<RegoCollection, int @Nullable []> search, int most) {
    List<Shift> newer = new ArrayList<>();
    int[] found = new int[OPEN_CHANGES];
    int size = 0;
    for (Segment segment = this; ; segment = segment.link.older) {
      int[] hits = segment.isOpen() ? null : search.apply(segment.entries());
      int[] own = segment.link == null ? null : segment.link.shift.added;
      int[] turns = hits == null ? own : hits;
      if (turns == null) {
        return null;
      }
      for (int i = 0, start = size; i < turns.length && size - start < most; i++) {
        int position = follow(hits == null || own == null ? turns[i] : own[hits[i]], newer);
        if (position >= 0) {
          found = size < found.length ? found : Arrays.copyOf(found, 2 * size);
          found[size++] = position;
        }
      }
      if (segment.link == null) {
        Arrays.sort(found, 0, size);
        return Arrays.copyOf(found, Math.min(size, most));
      }
      newer.add(segment.link.shift);
    }
  }

  private static int follow(int start, List<Shift> newestFirst) {
    int position = start;
    for (int i = newestFirst.size() - 1; i >= 0 && position >= 0; i--) {
      position = newestFirst.get(i).follow(position);
    }
    return position;
  }

  private RegoCollection entries() {
    RegoCollection known = entries;
    return known == null ? collect() : known;
  }

  private synchronized RegoCollection collect() {
    RegoCollection known = entries;
    if (known == null) {
      EntryTree own = link == null ? version : version.only(link.shift.added);
      known = keyed ? new EditedObject(own, null) : new EditedArray(own, null).flat();
      entries = known;
    }
    return known;
  }
}
