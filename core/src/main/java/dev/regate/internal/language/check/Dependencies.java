package dev.regate.internal.language.check;

import dev.regate.ErrorCode;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which rules use which, to find recursion. */
final class Dependencies {
  /** Each message can name every rule, so their number must not grow with the rules too. */
  private static final int MAX_CYCLES = 100;

  /**
   * The rules at a node or, if {@code whole}, all documents at and below it. Were those listed one
   * by one, rules that each read a whole package would need room for every pair.
   *
   * @param only the place of the one definition that is meant, if the node is a partial object
   */
  record Use(DocumentNode node, boolean whole, @Nullable Location only) {
    static Use of(DocumentNode node) {
      return new Use(node, false, null);
    }

    static Use of(DocumentNode node, DocumentNode.Definition definition) {
      return new Use(node, false, definition.rule().location());
    }

    /** Notes that an object is read, whether or not any of its definitions is needed. */
    static Use noneOf(DocumentNode node) {
      return new Use(node, false, Location.NONE);
    }

    static Use atAndBelow(DocumentNode node) {
      return new Use(node, true, null);
    }

    // By hand, since a record's own are slow to link, and every load uses these.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Use that
          && node.equals(that.node)
          && whole == that.whole
          && Objects.equals(only, that.only);
    }

    @Override
    public int hashCode() {
      return Objects.hash(node, whole, only);
    }

    /** Returns whether this stands for other uses, and has no body of its own. */
    private boolean isGroup() {
      return whole || (only == null && node.kind() == DocumentNode.Kind.PARTIAL_OBJECT);
    }
  }

  private record Visit(@Nullable Use use, Iterator<Use> remaining) {}

  private final Map<Use, Set<Use>> uses = new LinkedHashMap<>();

  void add(DocumentNode node, DocumentNode.Definition definition, Collection<Use> used) {
    Use user =
        node.kind() == DocumentNode.Kind.PARTIAL_OBJECT ? Use.of(node, definition) : Use.of(node);
    uses.computeIfAbsent(user, unused -> new LinkedHashSet<>()).addAll(used);
  }

  /**
   * Finds the definitions that would be recursive if each read of an object ran all of its rules.
   * Returns for each the places of the definitions that it does need.
   */
  Map<Location, Set<Location>> neededRules() {
    Map<Location, Set<Location>> needed = new HashMap<>();
    Set<DocumentNode> readInPart = new LinkedHashSet<>();
    for (Set<Use> used : uses.values()) {
      for (Use use : used) {
        if (use.only() != null) {
          readInPart.add(use.node());
        }
      }
    }
    for (DocumentNode node : readInPart) {
      for (DocumentNode.Definition definition : node.definitions()) {
        Use start = Use.of(node, definition);
        if (reachedFrom(start, this::usedIfReadWhole).contains(Use.of(node))) {
          needed.put(definition.rule().location(), places(reachedFrom(start, this::usedBy)));
        }
      }
    }
    return needed;
  }

  private Collection<Use> usedIfReadWhole(Use use) {
    return usedBy(use).stream()
        .map(used -> used.only() == null || use.isGroup() ? used : Use.of(used.node()))
        .toList();
  }

  private static Set<Use> reachedFrom(Use start, Function<Use, Collection<Use>> edges) {
    Set<Use> reached = new HashSet<>();
    Deque<Use> waiting = new ArrayDeque<>(edges.apply(start));
    while (!waiting.isEmpty()) {
      Use next = waiting.remove();
      if (reached.add(next)) {
        waiting.addAll(edges.apply(next));
      }
    }
    return reached;
  }

  private static Set<Location> places(Set<Use> reached) {
    Set<Location> places = new HashSet<>();
    for (Use use : reached) {
      if (use.only() != null) {
        places.add(use.only());
      } else if (!use.isGroup()) {
        use.node().definitions().forEach(each -> places.add(each.rule().location()));
      }
    }
    return Set.copyOf(places);
  }

  /** Searches with a stack of its own, since a chain of rules can be longer than the JVM's. */
  void reportCycles(Problems problems) {
    Set<Use> visited = new HashSet<>();
    Set<Use> onPath = new LinkedHashSet<>();
    Deque<Visit> stack = new ArrayDeque<>();
    stack.push(new Visit(null, uses.keySet().iterator()));
    int cycles = 0;
    while (!stack.isEmpty() && cycles < MAX_CYCLES) {
      Visit visit = stack.element();
      if (!visit.remaining().hasNext()) {
        onPath.remove(stack.pop().use());
        continue;
      }
      Use next = visit.remaining().next();
      if (onPath.contains(next)) {
        report(onPath.stream().dropWhile(use -> !use.equals(next)), problems);
        cycles++;
      } else if (visited.add(next)) {
        onPath.add(next);
        stack.push(new Visit(next, usedBy(next).iterator()));
      }
    }
  }

  private Collection<Use> usedBy(Use use) {
    if (!use.isGroup()) {
      return uses.getOrDefault(use, Set.of());
    } else if (!use.whole()) {
      return use.node().definitions().stream().map(each -> Use.of(use.node(), each)).toList();
    }
    List<Use> parts = new ArrayList<>();
    if (use.node().kind() != DocumentNode.Kind.FUNCTION) {
      parts.add(Use.of(use.node()));
    }
    use.node().children.values().forEach(child -> parts.add(Use.atAndBelow(child)));
    return parts;
  }

  private static void report(Stream<Use> cycle, Problems problems) {
    List<DocumentNode> rules = cycle.filter(use -> !use.isGroup()).map(Use::node).toList();
    DocumentNode first = rules.get(0);
    String path = rules.stream().map(rule -> rule + " -> ").collect(Collectors.joining());
    problems.add(
        ErrorCode.RECURSION, first.location(), "rule " + first + " is recursive: " + path + first);
  }
}
