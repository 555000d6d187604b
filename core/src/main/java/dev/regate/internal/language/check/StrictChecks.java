package dev.regate.internal.language.check;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Annotation;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The checks of {@code opa check --strict} that loading does not make. */
public final class StrictChecks {
  private StrictChecks() {}

  /**
   * Reports unused imports, arguments and assignments, and in any module what v1 forbids. What
   * loading reports may be reported again, in the same words.
   *
   * @return the clauses of each node, in which an assignment binds only its left side
   */
  public static Map<DocumentNode, List<Clause>> report(
      RuleTree tree, Builtins builtins, Problems problems) {
    Checker checker = new Checker(tree, builtins, problems);
    Set<RegoModule.Import> used = new HashSet<>();
    Map<DocumentNode, List<Clause>> clauses = new LinkedHashMap<>();
    for (DocumentNode node : tree.nodes()) {
      for (DocumentNode.Definition definition : node.definitions()) {
        Findings findings = new Findings(Findings.Level.STRICT, problems);
        clauses
            .computeIfAbsent(node, unused -> new ArrayList<>())
            .addAll(checker.rule(node, definition, findings));
        used.addAll(findings.usedImports);
        for (Term.Name parameter : findings.parameters) {
          if (!findings.usedParameters.contains(parameter)) {
            problems.add(
                ErrorCode.COMPILE,
                parameter.location(),
                "unused argument " + parameter.name() + ": write _ instead");
          }
        }
      }
    }
    for (RegoModule module : tree.modules()) {
      Conflicts.ofNames(module, problems);
      module.metadata().annotations().forEach(each -> checkLabels(each, problems));
      for (RegoModule.Import each : module.imports()) {
        if (!used.contains(each) && module.brokenNames().isEmpty()) {
          problems.add(
              ErrorCode.COMPILE,
              each.location(),
              "import " + String.join(".", each.path()) + " unused");
        }
      }
    }
    return clauses;
  }

  private static void checkLabels(Annotation annotation, Problems problems) {
    RegoValue labels = annotation.written().get("labels");
    if (labels != null && !(labels instanceof RegoObject || labels instanceof RegoNull)) {
      problems.add(ErrorCode.PARSE, annotation.location(), "METADATA: `labels` must be a map");
    }
  }
}
