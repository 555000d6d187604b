package dev.regate.internal.language.check;

import dev.regate.ErrorCode;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the path of a decision, and makes sure that something is there. */
public final class DecisionPaths {
  private DecisionPaths() {}

  /** Returns the keys of {@code a/b} or {@code data.a.b}. */
  public static List<RegoValue> keys(String path) {
    List<RegoValue> keys = new ArrayList<>();
    for (String key : slashed(path).split("/", -1)) {
      if (!key.isEmpty()) {
        keys.add(RegoString.of(key));
      }
    }
    return List.copyOf(keys);
  }

  private static String slashed(String path) {
    return path.startsWith("data.") && !path.contains("/")
        ? path.substring("data.".length()).replace('.', '/')
        : path;
  }

  /** Returns the path's keys, or null after reporting a problem. */
  public static @Nullable List<RegoValue> resolve(
      String path, RuleTree tree, RegoValue data, Problems problems) {
    List<RegoValue> keys = keys(path);
    DocumentNode node = tree.root();
    RegoValue base = data;
    for (RegoValue key : keys) {
      if (node == null || node.kind() == DocumentNode.Kind.NAMESPACE) {
        node = node == null ? null : node.children.get(key);
        base = base == null ? null : base.get(key);
      }
    }
    if (node == null ? base != null : node.kind() != DocumentNode.Kind.FUNCTION) {
      return keys;
    }
    String fault = node == null ? " names no rule" : " names a function, which needs arguments";
    problems.add(
        ErrorCode.UNKNOWN_DECISION,
        Location.NONE,
        "the decision " + RegoString.of(path) + fault + suggestion(slashed(path), tree));
    return null;
  }

  private static String suggestion(String path, RuleTree tree) {
    Stream<String> decisions =
        tree.nodes().stream()
            .filter(
                node ->
                    node.kind() != DocumentNode.Kind.NAMESPACE
                        && node.kind() != DocumentNode.Kind.FUNCTION)
            .map(
                node ->
                    node.path().stream()
                        .map(key -> key instanceof RegoString ? key.asString() : key.toString())
                        .collect(Collectors.joining("/")));
    return Spelling.nearest(path, decisions)
        .map(nearest -> "; did you mean \"" + nearest + "\"?")
        .orElse("; no rule is loaded");
  }
}
