package dev.regate.internal.check;

import dev.regate.ErrorCode;
import dev.regate.internal.problem.Problems;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which rules use which, to find recursion. */
public final class Dependencies {
  private final Map<DocumentNode, Set<DocumentNode>> uses = new LinkedHashMap<>();

  void add(DocumentNode user, Collection<DocumentNode> used) {
    uses.computeIfAbsent(user, unused -> new LinkedHashSet<>()).addAll(used);
  }

  /** Searches with a stack of its own, since a chain of rules can be longer than the JVM's. */
  public void reportCycles(Problems problems) {
    Set<DocumentNode> visited = new HashSet<>();
    Set<DocumentNode> onPath = new LinkedHashSet<>();
    Deque<Visit> stack = new ArrayDeque<>();
    stack.push(new Visit(null, uses.keySet().iterator()));
    while (!stack.isEmpty()) {
      Visit visit = stack.element();
      if (!visit.remaining().hasNext()) {
        onPath.remove(stack.pop().node());
        continue;
      }
      DocumentNode next = visit.remaining().next();
      if (onPath.contains(next)) {
        String cycle =
            onPath.stream()
                .dropWhile(node -> !node.equals(next))
                .map(node -> node + " -> ")
                .collect(Collectors.joining());
        problems.add(
            ErrorCode.RECURSION,
            next.location(),
            "rule " + next + " is recursive: " + cycle + next);
      } else if (visited.add(next)) {
        onPath.add(next);
        stack.push(new Visit(next, uses.getOrDefault(next, Set.of()).iterator()));
      }
    }
  }

  private record Visit(@Nullable DocumentNode node, Iterator<DocumentNode> remaining) {}
}
