package dev.regate;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.network.NetworkBuiltins;
import dev.regate.internal.language.builtin.network.TlsSources;
import dev.regate.internal.language.builtin.registry.StandardBuiltins;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.compile.Optimization;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.compile.Snapshot;
import dev.regate.internal.language.eval.EvaluationSettings;
import dev.regate.internal.language.parse.RegoParser;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.problem.SourceText;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** One of OPA's public test cases, and how to run it. */
record RegoCase(RegoVersion version, RegoValue json) {
  String name() {
    return version.name().toLowerCase(Locale.ROOT) + "/" + text("note").orElseThrow();
  }

  Optional<String> text(String field) {
    return json.field(field).map(Value::asString);
  }

  boolean flag(String field) {
    return json.field(field).filter(Value::isTrue).isPresent();
  }

  /**
   * Runs the stages of the engine itself, since the cases need a built-in and data that overlaps
   * rules.
   */
  Outcome run(Optimization optimization) {
    Problems problems = new Problems();
    int maxDepth = Limits.defaults().maxDepth();
    List<RegoModule> modules = new ArrayList<>();
    for (Value module : json.field("modules").map(Value::asList).orElse(List.of())) {
      SourceText source = new SourceText("test-" + modules.size() + ".rego", module.asString());
      modules.add(RegoParser.module(source, version, maxDepth, problems));
    }
    requireNone(problems);
    RegoObject data = (RegoObject) json.field("data").orElse(RegoObject.empty());
    Snapshot snapshot =
        new PolicyCompiler(settings(), version, optimization)
            .compile(modules, new RuleTree(modules), data, problems);
    RegoValue input =
        (RegoValue)
            text("input_term")
                .map(term -> evaluateTerm(snapshot, term))
                .or(() -> json.field("input"))
                .orElse(null);
    return snapshot.query(text("query").orElseThrow()).evaluate(input);
  }

  private EvaluationSettings settings() {
    FakeClock clock = new FakeClock(Instant.parse("2026-01-15T10:00:00Z"));
    var network =
        new NetworkBuiltins(
            List.of(), new TlsSources(List.of(), List.of()), clock, YamlVersion.V1_1);
    Builtins builtins =
        new StandardBuiltins(YamlVersion.V1_1, network)
            .with(
                List.of(
                    Builtin.unary(
                        "test.sleep",
                        (context, duration) -> {
                          clock.advance(Duration.ofSeconds(1));
                          return RegoNull.NULL;
                        })));
    return new EvaluationSettings(
        builtins, Limits.defaults(), clock, () -> 0, flag("strict_error"), null);
  }

  private Value evaluateTerm(Snapshot snapshot, String term) {
    Outcome.Defined solutions = (Outcome.Defined) snapshot.query("x := " + term).evaluate(null);
    return solutions.value().asList().get(0).field("x").orElseThrow();
  }

  private static void requireNone(Problems problems) {
    if (!problems.isEmpty()) {
      throw new PolicyException(problems.inSourceOrder());
    }
  }
}
