package dev.regate.internal.language.eval;

import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.Segment;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells a scan which elements may meet its filter. The scan still tests each of them. */
final class ScanIndex {
  static final int FEWEST_ELEMENTS = Segment.FEWEST_ENTRIES;

  /** Each hit in an edited collection costs a search, and many scans end at one of the first. */
  private static final int FIRST_HITS = 32;

  /**
   * Stands for a key that could not be computed ahead of the rule, such as a part of a request's
   * body or what a getter gives. Compared by identity.
   */
  static final RegoValue UNKNOWN = RegoString.of("unknown");

  /** Those that it asks when all keys are known. */
  final List<ElementTables> tables;

  private final Selector selector;
  private final boolean lasting;
  private final boolean readsEntryKeys;

  ScanIndex(
      Selector selector, List<ElementTables> tables, boolean lasting, boolean readsEntryKeys) {
    this.selector = selector;
    this.tables = tables;
    this.lasting = lasting;
    this.readsEntryKeys = readsEntryKeys;
  }

  @SuppressWarnings("ReferenceEquality") // UNKNOWN is a marker, told apart by identity.
  static boolean isUnknown(@Nullable RegoValue key) {
    return key == UNKNOWN;
  }

  /**
   * Returns the positions to visit in order, or null for all. The evaluation must be probing.
   *
   * <p>The list may stop early, with the complement of the position to ask from next. It does while
   * a key is unknown, since by then the rule may have read the key itself.
   *
   * @param keys each null if it is undefined
   */
  int @Nullable [] positions(
      RegoCollection collection, @Nullable RegoValue[] keys, int from, Evaluation evaluation) {
    int size = collection.size();
    int[] found = null;
    boolean settled = true;
    try {
      Segment newest = newestSegment(collection, evaluation);
      if (newest == null) {
        found = narrow(collection, keys, evaluation);
      } else {
        int most = from == 0 ? FIRST_HITS : Integer.MAX_VALUE;
        found = newest.positions(entries -> narrow(entries, keys, evaluation), most);
        if (found != null && found.length == most) {
          found[most - 1] = ~found[most - 1];
          return found;
        }
      }
    } catch (RuntimeException unreadableKey) {
      // The rule meets the same if it gets that far.
      settled = false;
    }
    for (RegoValue key : keys) {
      settled &= !isUnknown(key);
    }
    return settled && from == 0 ? found : stretch(found, from, settled, size);
  }

  private int @Nullable [] narrow(
      RegoCollection collection, @Nullable RegoValue[] keys, Evaluation evaluation) {
    int mostSteps = Math.max(Selector.FEW_STEPS, collection.size() / 8);
    return selector.narrow(collection, keys, null, mostSteps, evaluation);
  }

  /** Returns null unless the collection is searched by its segments, whose tables outlast edits. */
  private @Nullable Segment newestSegment(RegoCollection collection, Evaluation evaluation) {
    Segment newest = collection.newestSegment();
    return newest != null
            && lasting
            && evaluation.environment.hasLastingData()
            && !(readsEntryKeys && collection instanceof RegoArray)
        ? newest
        : null;
  }

  /** A stretch that stops early ends at twice the position where it starts, so there are few. */
  private static int[] stretch(int @Nullable [] found, int from, boolean toTheEnd, int size) {
    int first = turnOf(from, found);
    int end = turns(size, found);
    int stop =
        toTheEnd || first == end
            ? end
            : turnOf((int) Math.min(size, 2L * position(first, found) + 1), found);
    int[] stretch = new int[stop - first + (stop < end ? 1 : 0)];
    Arrays.setAll(
        stretch, i -> first + i < stop ? position(first + i, found) : ~position(stop, found));
    return stretch;
  }

  /** Returns the first turn that visits this position or a later one. */
  private static int turnOf(int position, int @Nullable [] positions) {
    int turn = positions == null ? position : Arrays.binarySearch(positions, position);
    return turn < 0 ? -turn - 1 : turn;
  }

  /** Returns how many turns a scan takes. */
  static int turns(int size, int @Nullable [] positions) {
    return positions == null ? size : positions.length;
  }

  /** Returns the position that a turn visits. */
  static int position(int turn, int @Nullable [] positions) {
    return positions == null ? turn : positions[turn];
  }
}
