package dev.regate.internal.language.types.shape;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.check.DecisionPaths;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.host.JavaMapping;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the references that none of the decisions which reach them can define. */
public final class ShapeChecker {
  /** A decision, the shape of its input and, if it is a mask, of what its keys name. */
  public record Decision(String path, KnownShape input, @Nullable KnownShape masked) {}

  private static final int MOST_WALKS_OF_RULE = 256;

  /** With more lines to walk than this, the analysis starts again and tells fewer cases apart. */
  private static final long MOST_LINES = 400_000;

  private static final int FEW_WALKS_OF_RULE = 4;

  private final ResolvedRules rules;
  private final Shapes shapes;
  private final Map<String, KnownShape> providers;

  /** The providers are those whose answers have a declared shape, by name. */
  public ShapeChecker(
      RuleTree tree, Builtins builtins, JavaMapping mapping, Map<String, KnownShape> providers) {
    this.rules = new ResolvedRules(tree, builtins);
    this.shapes = new Shapes(mapping);
    this.providers = providers;
  }

  public List<LocatedProblem> findings(List<Decision> decisions) {
    try {
      return analyze(decisions);
    } catch (StackOverflowError e) {
      return List.of(
          new LocatedProblem(
              ErrorCode.DEPTH_LIMIT, "the rules nest too deeply to be checked", Location.NONE));
    }
  }

  private List<LocatedProblem> analyze(List<Decision> decisions) {
    RuleShapes declared = walker(Set.of(), MOST_WALKS_OF_RULE, MOST_LINES);
    walk(declared, decisions, shapes::alternatives);
    if (declared.isExhausted()) {
      declared = walker(Set.of(), FEW_WALKS_OF_RULE, Long.MAX_VALUE);
      walk(declared, decisions, List::of);
    }
    Map<Evidence.Site, Misfit> misfits = declared.evidence.misfits();
    if (!providers.isEmpty() || !misfits.values().stream().allMatch(Misfit::isSlip)) {
      Evidence others = walkUndeclared(decisions, declared.reached);
      misfits
          .entrySet()
          .removeIf(each -> !each.getValue().isSlip() && others.clears(each.getKey()));
      for (Map.Entry<Evidence.Site, Misfit> each : others.misfits().entrySet()) {
        if (!declared.evidence.clears(each.getKey())) {
          misfits.putIfAbsent(each.getKey(), each.getValue());
        }
      }
    }
    Problems problems = new Problems();
    misfits.forEach(
        (site, misfit) -> problems.add(ErrorCode.SHAPE, site.location(), misfit.message()));
    return problems.inSourceOrder();
  }

  private RuleShapes walker(Set<DocumentNode> skipped, int mostWalksOfRule, long mostLines) {
    return new RuleShapes(rules, shapes, providers, skipped, mostWalksOfRule, mostLines);
  }

  private void walk(
      RuleShapes walker, List<Decision> decisions, Function<KnownShape, List<KnownShape>> cases) {
    for (Decision decision : decisions) {
      List<KnownShape> inputs = cases.apply(decision.input());
      long before = walker.linesLeft();
      for (int done = 0; done < inputs.size(); done++) {
        if (done > 0) {
          walker.expectLines((before - walker.linesLeft()) / done * (inputs.size() - done));
        }
        walker.nextInput();
        KnownShape result = walker.decide(DecisionPaths.keys(decision.path()), inputs.get(done));
        if (decision.masked() != null) {
          new MaskKeys(shapes, walker.evidence).check(result, decision.masked());
        }
      }
    }
  }

  /**
   * A rule that no declared decision reaches may be a decision too, with any input, which the
   * application queries directly or has yet to declare.
   */
  private Evidence walkUndeclared(List<Decision> decisions, Set<DocumentNode> reached) {
    Set<DocumentNode> declared = new HashSet<>();
    for (Decision decision : decisions) {
      Optional.ofNullable(rules.tree.find(DecisionPaths.keys(decision.path())))
          .ifPresent(declared::add);
    }
    RuleShapes walker = walker(declared, FEW_WALKS_OF_RULE, Long.MAX_VALUE);
    for (DocumentNode node : rules.tree.nodes()) {
      if (node.kind() != DocumentNode.Kind.NAMESPACE
          && node.kind() != DocumentNode.Kind.FUNCTION
          && !reached.contains(node)
          && !ResolvedRules.isTest(node)) {
        walker.decide(node.path(), KnownShape.ANY);
      }
    }
    return walker.evidence;
  }
}
