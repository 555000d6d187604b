package dev.regate.internal.check;

import dev.regate.ErrorCode;
import dev.regate.internal.problem.Problems;
import dev.regate.internal.syntax.Rule;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoValue;
import java.util.List;

/** Finds rules that cannot share a path with each other, or with data. */
public final class Conflicts {
  private Conflicts() {}

  public static void amongRules(RuleTree tree, Problems problems) {
    for (DocumentNode node : tree.nodes()) {
      if (node.kind() != DocumentNode.Kind.NAMESPACE) {
        checkDefinitions(node, problems);
        if (node.kind() != DocumentNode.Kind.PARTIAL_OBJECT && !node.children.isEmpty()) {
          problems.add(
              ErrorCode.TYPE,
              node.location(),
              "rule " + node + " conflicts with " + node.children.values());
        }
      }
    }
  }

  private static void checkDefinitions(DocumentNode node, Problems problems) {
    boolean hasDefault = false;
    for (DocumentNode.Definition definition : node.definitions) {
      Rule rule = definition.rule();
      if (definition.kind() != node.kind() || rule.parameters().size() != node.arity()) {
        problems.add(
            ErrorCode.TYPE,
            rule.location(),
            "conflicting rules "
                + node
                + " found: this one differs in kind or arity from the one at "
                + node.location());
      } else if (rule.isDefault() && hasDefault) {
        problems.add(ErrorCode.TYPE, rule.location(), "multiple default rules " + node + " found");
      }
      hasDefault |= rule.isDefault();
    }
  }

  public static void withData(RuleTree tree, RegoValue data, Problems problems) {
    for (DocumentNode node : tree.nodes()) {
      if (node.kind() != DocumentNode.Kind.NAMESPACE && occupies(data, node.path())) {
        problems.add(
            ErrorCode.COMPILE,
            node.location(),
            "rule " + node + " conflicts with data loaded at that path");
      }
    }
  }

  private static boolean occupies(RegoValue data, List<RegoValue> path) {
    RegoValue value = data;
    for (int i = 0; i < path.size() && value instanceof RegoObject; i++) {
      value = value.get(path.get(i));
    }
    return value != null;
  }
}
