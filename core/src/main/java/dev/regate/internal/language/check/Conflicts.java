package dev.regate.internal.language.check;

import dev.regate.ErrorCode;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds rules that cannot share a path with each other, or with data. */
public final class Conflicts {
  private Conflicts() {}

  public static void amongRules(RuleTree tree, Problems problems) {
    for (RegoModule module : tree.modules()) {
      if (module.declaredV1()) {
        ofNames(module, problems);
      }
    }
    for (DocumentNode node : tree.nodes()) {
      if (!node.path().isEmpty()
          && tree.providers().contains(node.path().get(0))
          && node.kind() != DocumentNode.Kind.NAMESPACE) {
        problems.add(
            ErrorCode.COMPILE,
            node.location(),
            "rule " + node + " conflicts with the provider data." + node.path().get(0).asString());
      }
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

  /** Reports what v1 forbids: two imports of one name, and a rule that hides a root. */
  static void ofNames(RegoModule module, Problems problems) {
    Map<String, RegoModule.Import> seen = new HashMap<>();
    for (RegoModule.Import each : Terms.concat(module.syntaxImports(), module.imports())) {
      // Imports of syntax give no name, so they clash only with their like.
      String name =
          CheckedVariables.isRoot(each.path().get(0)) ? each.alias() : each.path().toString();
      RegoModule.Import earlier = seen.putIfAbsent(name, each);
      if (earlier != null && !name.equals("_")) {
        problems.add(
            ErrorCode.COMPILE,
            each.location(),
            "import must not shadow import " + String.join(".", earlier.path()));
      }
    }
    for (Rule rule : module.rules()) {
      if (CheckedVariables.isRoot(rule.name())) {
        problems.add(
            ErrorCode.COMPILE,
            rule.location(),
            "rules must not shadow " + rule.name() + ": use another name");
      }
    }
  }

  private static void checkDefinitions(DocumentNode node, Problems problems) {
    boolean hasDefault = false;
    Map<List<Optional<RegoValue>>, Rule.Kind> kindsByHead = new HashMap<>();
    for (DocumentNode.Definition definition : node.definitions) {
      Rule rule = definition.rule();
      // `p[x] := 1` and `p[x] contains 1` clash at once, whereas other heads may never meet.
      List<Optional<RegoValue>> head =
          Terms.map(
              definition.keys(),
              key ->
                  key instanceof Term.Scalar constant
                      ? Optional.of(constant.value())
                      : Optional.empty());
      boolean sameHeadOtherKind =
          !head.isEmpty()
              && definition.keys().stream()
                  .allMatch(key -> key instanceof Term.Name || key instanceof Term.Scalar)
              && kindsByHead.computeIfAbsent(head, unused -> rule.kind()) != rule.kind();
      if (sameHeadOtherKind
          || definition.kind() != node.kind()
          || rule.parameters().size() != node.arity()) {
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
    String provider = tree.providers().overlapping(data);
    if (provider != null) {
      problems.add(
          ErrorCode.COMPILE,
          Location.NONE,
          "the provider data." + provider + " conflicts with data loaded at that path");
    }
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
