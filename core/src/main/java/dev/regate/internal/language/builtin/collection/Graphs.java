package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The {@code graph.*} functions. Neither recurses, since a path may be as long as the graph. */
public final class Graphs {
  /**
   * Takes the operands of {@code graph.reachable}, and gives starts that together reach the same.
   * Each is a name or, where separate searches do not pay, the collection of all the roots.
   */
  public static final Builtin STARTS =
      Builtin.binary(
              "#graph.starts",
              (context, graph, roots) ->
                  starts(Operands.object(graph, 1), Operands.sequence(roots, 2)))
          .with(Builtin.Trait.SELECTING);

  /** Takes a graph and one of its {@link #STARTS}. */
  public static final Builtin REACHABLE_FROM =
      Builtin.binary(
          "#graph.reachable_from",
          (context, graph, start) ->
              reachable(
                  context,
                  Operands.object(graph, 1),
                  start instanceof RegoSequence roots ? roots : RegoArray.of(start)));

  /** As {@code x in s}, where an array of what each start reaches stands for the set. */
  public static final Builtin IN_PARTS =
      Builtin.binary(
          "#graph.in_parts", (context, node, parts) -> RegoBoolean.of(member(node, parts) != null));

  /** As {@link #IN_PARTS}, for {@code s[x]}. */
  public static final Builtin MEMBER_OF_PARTS =
      Builtin.binary("#graph.member_of_parts", (context, node, parts) -> member(node, parts))
          .with(Builtin.Trait.SELECTING);

  /** Separate searches repeat what they share, until their results are kept. */
  private static final int MOST_SEARCHES = 8;

  /** In a larger graph, a bit for each node may cost more than the search. */
  private static final int MOST_NODES_MARKED = 1 << 15;

  private Graphs() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary(
            "graph.reachable",
            (context, graph, roots) ->
                reachable(context, Operands.object(graph, 1), Operands.sequence(roots, 2))),
        Builtin.binary(
            "graph.reachable_paths",
            (context, graph, roots) ->
                new PathSearch(context, Operands.object(graph, 1))
                    .from(Operands.sequence(roots, 2))));
  }

  private static RegoSequence starts(RegoObject graph, RegoSequence roots) {
    boolean separate = roots.size() <= MOST_SEARCHES && isSmallAndOfNames(graph);
    for (int i = 0; separate && i < roots.size(); i++) {
      separate = roots.valueAt(i) instanceof RegoString;
    }
    return separate ? roots : RegoArray.of(roots);
  }

  private static @Nullable RegoValue member(RegoValue node, RegoValue parts) {
    RegoArray sets = (RegoArray) parts;
    RegoValue found = null;
    for (int i = 0; found == null && i < sets.size(); i++) {
      found = sets.valueAt(i).get(node);
    }
    return found;
  }

  private static RegoSet reachable(CallContext context, RegoObject graph, RegoSequence roots) {
    return isSmallAndOfNames(graph)
        ? reachableByPosition(context, graph, roots)
        : reachableByValue(context, graph, roots);
  }

  /** Equal strings cannot be told apart, as 1 and 1.0 can. Keys are sorted by type. */
  private static boolean isSmallAndOfNames(RegoObject graph) {
    return !(graph instanceof LazyObject)
        && graph.size() > 0
        && graph.size() <= MOST_NODES_MARKED
        && graph.keyAt(0) instanceof RegoString
        && graph.keyAt(graph.size() - 1) instanceof RegoString;
  }

  /** The graph's keys are in order, so marks on their positions spare sorting the result. */
  private static RegoSet reachableByPosition(
      CallContext context, RegoObject graph, RegoSequence roots) {
    BitSet reached = new BitSet(graph.size());
    int[] queue = new int[16];
    int count = 0;
    for (int next = -1; next < count; next++) {
      RegoValue edges = next < 0 ? roots : graph.valueAt(queue[next]);
      RegoSequence nodes = edges instanceof RegoSequence sequence ? sequence : RegoArray.EMPTY;
      for (int i = 0; i < nodes.size(); i++) {
        context.tick();
        int position = graph.positionOf(nodes.valueAt(i));
        if (position >= 0 && !reached.get(position)) {
          reached.set(position);
          queue = count < queue.length ? queue : Arrays.copyOf(queue, 2 * count);
          queue[count++] = position;
        }
      }
    }
    RegoValue[] names = new RegoValue[count];
    for (int i = 0, position = -1; i < count; i++) {
      position = reached.nextSetBit(position + 1);
      names[i] = graph.keyAt(position);
    }
    return RegoSet.ofSorted(names);
  }

  private static RegoSet reachableByValue(
      CallContext context, RegoObject graph, RegoSequence roots) {
    Set<RegoValue> reached = new HashSet<>();
    List<RegoSequence> waiting = new ArrayList<>(16);
    waiting.add(roots);
    for (int next = 0; next < waiting.size(); next++) {
      RegoSequence nodes = waiting.get(next);
      for (int i = 0; i < nodes.size(); i++) {
        context.tick();
        RegoValue node = nodes.valueAt(i);
        RegoValue edges = graph.get(node);
        if (edges != null && reached.add(node)) {
          waiting.add(edges instanceof RegoSequence sequence ? sequence : RegoArray.EMPTY);
        }
      }
    }
    return RegoSet.copyOf(reached);
  }

  private static List<RegoValue> neighbors(RegoObject graph, RegoValue node) {
    return graph.get(node) instanceof RegoSequence edges ? edges.elements() : List.of();
  }

  /** One depth-first search for each edge of a root. A path ends where it would close a cycle. */
  private static final class PathSearch {
    private final CallContext context;
    private final RegoObject graph;
    private final Set<RegoValue> paths = new HashSet<>();
    private long bytes;

    PathSearch(CallContext context, RegoObject graph) {
      this.context = context;
      this.graph = graph;
    }

    RegoSet from(RegoSequence roots) {
      for (RegoValue root : roots.elements()) {
        List<RegoValue> edges = neighbors(graph, root);
        if (edges.isEmpty() && graph.get(root) != null) {
          keep(List.of(root));
        }
        edges.forEach(first -> search(root, first));
      }
      return RegoSet.copyOf(paths);
    }

    private void search(RegoValue root, RegoValue first) {
      List<RegoValue> path = new ArrayList<>(List.of(root));
      // Where on the path each node is first.
      Map<RegoValue, Integer> depths = new HashMap<>(Map.of(root, 0));
      Deque<Iterator<RegoValue>> branches = new ArrayDeque<>();
      branches.push(List.of(first).iterator());
      while (!branches.isEmpty()) {
        context.tick();
        int last = path.size() - 1;
        if (!branches.element().hasNext()) {
          branches.pop();
          depths.remove(path.remove(last), last);
          continue;
        }
        RegoValue node = branches.element().next();
        // The last node does not count, because OPA follows an edge from a node to itself once.
        if (depths.getOrDefault(node, last) < last || graph.get(node) == null) {
          keep(path);
          continue;
        }
        depths.putIfAbsent(node, path.size());
        path.add(node);
        List<RegoValue> edges = neighbors(graph, node);
        if (edges.isEmpty()) {
          keep(path);
        }
        branches.push(edges.iterator());
      }
    }

    private void keep(List<RegoValue> path) {
      if (paths.add(RegoArray.copyOf(path))) {
        bytes += (long) path.size() * Builtin.BYTES_PER_ELEMENT;
        context.requireRoom(bytes);
      }
    }
  }
}
