package dev.regate.internal.language.eval;

import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A linked condition, which leaves out the positions of elements that cannot meet it. */
interface Selector {
  /** Looking at so many positions costs about as much as a few turns of a scan. */
  int FEW_STEPS = 128;

  /**
   * Returns a part of the candidates, or the same list if it cannot tell within so many steps.
   *
   * @param keys those of the whole filter, each null if it is undefined
   * @param candidates ascending positions, or null for all
   */
  int @Nullable [] narrow(
      RegoCollection collection,
      @Nullable RegoValue[] keys,
      int @Nullable [] candidates,
      int mostSteps,
      Evaluation evaluation);

  private static int @Nullable [] gathered(Positions found, int @Nullable [] candidates) {
    return found.hasGivenUp() ? candidates : found.toArray();
  }

  private static int @Nullable [] find(
      @Nullable PositionTable table, RegoValue key, int @Nullable [] candidates, int mostSteps) {
    if (table == null) {
      return candidates;
    } else if (table instanceof HashedTable hashed) {
      return shared(hashed.get(HashedTable.hash(key)), candidates, mostSteps);
    }
    Positions found = new Positions(candidates, mostSteps);
    table.find(key, found);
    return gathered(found, candidates);
  }

  private static int @Nullable [] shared(int[] list, int @Nullable [] candidates, int mostSteps) {
    if (candidates == null) {
      return list;
    }
    Positions found = new Positions(candidates, mostSteps);
    found.test(list);
    return gathered(found, candidates);
  }

  /**
   * Looks up one key.
   *
   * @param wholeElement whether it is compared with the element itself, which a set can find
   */
  record ByKey(ElementTables tables, int key, boolean wholeElement) implements Selector {
    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      RegoValue sought = keys[key];
      if (sought == null) {
        return Positions.NONE;
      } else if (ScanIndex.isUnknown(sought)) {
        return candidates;
      } else if (wholeElement && candidates == null && collection instanceof RegoSet set) {
        int position = set.positionOf(sought);
        return position < 0 ? Positions.NONE : new int[] {position};
      }
      return find(tables.of(collection, evaluation), sought, candidates, mostSteps);
    }
  }

  /** Looks up the array of several keys at once, or one by one while some are unknown. */
  record ByKeys(ElementTables tables, int from, int to, Selector oneByOne) implements Selector {
    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      int hash = 0;
      for (int i = from; i < to; i++) {
        RegoValue part = keys[i];
        if (part == null) {
          return Positions.NONE;
        } else if (ScanIndex.isUnknown(part)) {
          return oneByOne.narrow(collection, keys, candidates, mostSteps, evaluation);
        }
        hash = HashedTable.extend(hash, part);
      }
      return tables.of(collection, evaluation) instanceof HashedTable table
          ? shared(table.get(hash), candidates, mostSteps)
          : candidates;
    }
  }

  /** Looks up what a projection gives for each entry of the key. */
  record ByEachInKey(ElementTables tables, int key, LinkedProjection projection)
      implements Selector {
    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      // To list the fields of a view would read them all, where the rule may read only one.
      if (ScanIndex.isUnknown(keys[key]) || keys[key] instanceof LazyObject) {
        return candidates;
      }
      if (!(keys[key] instanceof RegoCollection several)) {
        return Positions.NONE;
      }
      int mostKeys = Math.min(mostSteps, 2 * ScanIndex.turns(collection.size(), candidates));
      PositionTable table = several.size() > mostKeys ? null : tables.of(collection, evaluation);
      if (table == null) {
        return candidates;
      }
      Positions found = new Positions(candidates, mostSteps);
      LinkedProjection.Receiver lookUp =
          new LinkedProjection.Receiver() {
            private long keysLeft = mostKeys;

            @Override
            public boolean mayScan(int size) {
              keysLeft -= size;
              return keysLeft >= 0;
            }

            @Override
            public void accept(RegoValue each, int position) {
              table.find(each, found);
            }
          };
      return projection.keysOf(several, evaluation, lookUp)
          ? gathered(found, candidates)
          : candidates;
    }
  }

  /** Computes a key that uses no slot, and then asks the selector that needs it. */
  record Deferred(int key, Node value, Selector then) implements Selector {
    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      keys[key] = ScanLoop.probe(value, ValuePaths.NONE, evaluation);
      return then.narrow(collection, keys, candidates, mostSteps, evaluation);
    }
  }

  /** Finds the elements for which a test gives {@code true}. */
  record Passing(ElementTables tables) implements Selector {
    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      // A table converts keys as in base data, which a rule does not do in what a with has put
      // there.
      return evaluation.environment.hasLastingData()
          ? find(tables.of(collection, evaluation), RegoBoolean.TRUE, candidates, mostSteps)
          : candidates;
    }
  }

  /** Leaves out everything if a key is undefined, and otherwise nothing. */
  record Given(int key) implements Selector {
    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      return keys[key] == null ? Positions.NONE : candidates;
    }
  }

  /** Asks each part in turn, first for what it can tell cheaply. */
  record AllOf(List<Selector> parts) implements Selector {
    /** To try so many elements is no slower than to ask another table. */
    private static final int FEW_CANDIDATES = 4;

    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      int[] left = candidates;
      for (int steps = FEW_STEPS; ; steps = mostSteps) {
        for (int i = 0; i < parts.size() && (left == null || left.length > FEW_CANDIDATES); i++) {
          left = parts.get(i).narrow(collection, keys, left, steps, evaluation);
        }
        if (steps >= mostSteps || (left != null && left.length <= FEW_STEPS)) {
          return left;
        }
      }
    }
  }

  /** Keeps what any alternative keeps. */
  record AnyOf(List<Selector> alternatives) implements Selector {
    @Override
    public int @Nullable [] narrow(
        RegoCollection collection,
        @Nullable RegoValue[] keys,
        int @Nullable [] candidates,
        int mostSteps,
        Evaluation evaluation) {
      Positions found = new Positions(null, mostSteps);
      for (int i = 0; i < alternatives.size(); i++) {
        int[] kept =
            alternatives.get(i).narrow(collection, keys, candidates, mostSteps, evaluation);
        if (kept == null || Arrays.equals(kept, candidates) || !found.test(kept)) {
          return candidates;
        }
      }
      return found.toArray();
    }
  }
}
