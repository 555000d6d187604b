package dev.regate.internal.language.compile;

import dev.regate.PolicyException;
import dev.regate.internal.language.abstraction.Estimate;
import dev.regate.internal.language.abstraction.ValueSet;
import dev.regate.internal.language.check.DecisionPaths;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.eval.HeldPrints;
import dev.regate.internal.language.parse.RegoParser;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.problem.SourceText;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Compiled policies with their data. Immutable. */
public final class Snapshot {
  private final CompiledRules rules;
  private final RegoObject data;

  Snapshot(CompiledRules rules, RegoObject data) {
    this.rules = rules;
    this.data = data;
  }

  public List<RegoModule> modules() {
    return rules.modules;
  }

  public WrittenRules writtenRules() {
    return rules.written.get();
  }

  public RegoObject data() {
    return data;
  }

  /** Returns whether the lines of {@code print} go anywhere. */
  public boolean showsPrints() {
    return HeldPrints.areShown(rules.compiler.settings());
  }

  public RuleTree tree() {
    return rules.tree;
  }

  /**
   * Returns the query for the document at a path such as {@code a/b} or {@code data.a.b}.
   *
   * @throws PolicyException if nothing is there
   */
  public CompiledQuery decision(String path) {
    return document(resolve(path));
  }

  /** As {@link #decision}, but the query is undefined where nothing is there. */
  public CompiledQuery optionalDecision(String path) {
    return document(DecisionPaths.keys(path));
  }

  /**
   * Returns the keys of a decision's path, or throws {@link PolicyException} if nothing is there.
   */
  public List<RegoValue> resolve(String path) {
    Problems problems = new Problems();
    List<RegoValue> keys = DecisionPaths.resolve(path, rules.tree, data, problems);
    PolicyCompiler.failOn(problems);
    return Objects.requireNonNull(keys);
  }

  /** Returns whether a decision's path leads to or into rules, and not to data alone. */
  public boolean hasRulesAt(String path) {
    return rules.node(DecisionPaths.keys(path)) != null;
  }

  /**
   * Returns the query of a lookup, from a bounded cache. It holds no data.
   *
   * @throws PolicyException if the rules' types show that nothing can be there
   */
  public CompiledQuery compiled(DocumentLookup lookup) {
    return rules.lookups.get().compiled(lookup);
  }

  /** Names the rule or package of a lookup. However many lookups there are, the names are few. */
  public String nameOf(DocumentLookup lookup) {
    DocumentNode node = rules.node(lookup.keys());
    return node == null
        ? "(no rule)"
        : node.path().stream()
            .map(key -> key instanceof RegoString ? key.asString() : key.toString())
            .collect(Collectors.joining("/"));
  }

  /** Returns the same rules with other data, which must not overlap them. */
  public Snapshot withData(RegoObject otherData) {
    return new Snapshot(rules, otherData);
  }

  /**
   * Builds the indexes of the data that the rules will need, so that no decision has to.
   *
   * @param edited the path of the edit that may have outdated some, or no steps for all
   */
  public void prepareIndexes(List<String> edited) {
    rules.prepareIndexes(data, edited);
  }

  public boolean hasRulesOf(Snapshot other) {
    return rules.equals(other.rules);
  }

  /** Returns all that the document at a path can be, for an input with unknown parts. */
  public Estimate estimate(String path, ValueSet input, boolean clockIsKnown) {
    return rules.abstracted.get().estimate(DecisionPaths.keys(path), input, data, clockIsKnown);
  }

  /** Returns the query for the document at the keys, which may be undefined. */
  public CompiledQuery document(List<RegoValue> keys) {
    return rules.document(keys, data);
  }

  /**
   * Returns the query whose value is an array of the text's bindings, or undefined if there are
   * none.
   *
   * @throws PolicyException if the query does not compile
   */
  public CompiledQuery query(String rego) {
    Problems problems = new Problems();
    SourceText source = new SourceText("query", rego);
    List<Literal> body =
        RegoParser.query(
            source,
            rules.compiler.version(),
            rules.compiler.settings().limits().maxDepth(),
            problems);
    PolicyCompiler.failOn(problems);
    return query(source.at(0), Objects.requireNonNull(body), null);
  }

  /** As {@link #query(String)}, for a parsed query whose names resolve as in a module, if any. */
  public CompiledQuery query(Location location, List<Literal> body, @Nullable RegoModule context) {
    return rules.query(location, body, context, data);
  }

  /**
   * Applies the checks of {@code opa check --strict}.
   *
   * @throws PolicyException with all that they find
   */
  public void checkStrictly() {
    rules.checkStrictly();
  }
}
