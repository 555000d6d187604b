package dev.regate.internal.tool;

import dev.regate.Explanation;
import dev.regate.Outcome;
import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.compile.Snapshot;
import dev.regate.internal.language.eval.Trace;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.problem.SourceText;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.types.SchemaChecker;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.source.SourceCompiler;
import dev.regate.internal.operations.source.Sources;
import dev.regate.internal.operations.store.LoadChecks;
import dev.regate.spi.DecisionShape;
import dev.regate.tool.ExpressionQuery;
import dev.regate.tool.TestSuite;
import dev.regate.tool.Workspace;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Compiles sources for tools.
 *
 * @param schemas by the names that METADATA has for them, or null if none are given
 * @param explainer makes an explanation, which only the API's own package can
 */
public record SourceWorkspace(
    SourceCompiler compiler,
    List<Consumer<Sources>> readers,
    BiFunction<Outcome, Trace, Explanation> explainer,
    LoadChecks checks,
    @Nullable Map<List<String>, RegoValue> schemas,
    boolean isStrict)
    implements Workspace {
  @Override
  public Workspace strict() {
    return new SourceWorkspace(compiler, readers, explainer, checks, schemas, true);
  }

  @Override
  public Workspace withSchemas(Path path) {
    return new SourceWorkspace(
        compiler,
        readers,
        explainer,
        checks,
        SchemaFiles.read(path, compiler.yaml().version()),
        isStrict);
  }

  @Override
  public List<Problem> findings(Collection<DecisionShape> decisions) {
    Snapshot snapshot = compile(UnaryOperator.identity());
    decisions.forEach(decision -> snapshot.resolve(decision.path()));
    return checks.misfits(snapshot, decisions);
  }

  @Override
  public List<Problem> check() {
    try {
      compile(UnaryOperator.identity());
      return List.of();
    } catch (PolicyException e) {
      return e.problems();
    }
  }

  @Override
  public TestSuite tests() {
    return new TestRunner(this);
  }

  @Override
  public ExpressionQuery query(String rego, @Nullable String packageName, List<String> imports) {
    return CapturingQuery.compile(
        this, new SourceText(ExpressionQuery.FILE, rego), packageName, imports);
  }

  SourceWorkspace printingTo(Consumer<String> printer) {
    PolicyCompiler language = compiler.language();
    var printing =
        new PolicyCompiler(
            language.settings().withPrinter(printer), language.version(), language.optimization());
    return new SourceWorkspace(
        new SourceCompiler(printing, compiler.yaml()),
        readers,
        explainer,
        checks,
        schemas,
        isStrict);
  }

  /** Throws {@link PolicyException} with all that is wrong. */
  Snapshot compile(UnaryOperator<List<RegoModule>> edit) {
    Problems problems = new Problems();
    Sources sources = compiler.newSources(problems);
    readers.forEach(reader -> reader.accept(sources));
    List<RegoModule> modules = edit.apply(compiler.parse(sources, problems));
    // OPA's tools refuse faulty METADATA, which its server lets pass.
    new RuleTree(modules).annotations().reportFaults(problems);
    Snapshot snapshot = compiler.language().compile(modules, sources.data(), problems);
    if (isStrict) {
      snapshot.checkStrictly();
    }
    checkSchemas(snapshot, checker -> {});
    return snapshot;
  }

  /** Checks the rules by the schemas, and then whatever else the caller has. */
  void checkSchemas(Snapshot snapshot, Consumer<SchemaChecker> more) {
    if (schemas == null) {
      return; // Inline schemas alone must not fail a build that has not asked for these checks.
    }
    Problems problems = new Problems();
    var checker =
        new SchemaChecker(snapshot.tree(), compiler.settings().builtins(), schemas, problems);
    checker.checkRules();
    more.accept(checker);
    PolicyCompiler.failOn(problems);
  }
}
