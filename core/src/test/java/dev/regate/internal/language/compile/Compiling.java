package dev.regate.internal.language.compile;

import dev.regate.Limits;
import dev.regate.Outcome;
import dev.regate.Value;
import dev.regate.internal.language.builtin.registry.StandardBuiltins;
import dev.regate.internal.language.eval.EvaluationSettings;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.source.SourceCompiler;
import dev.regate.internal.operations.source.Sources;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** Compiles one module in the package {@code t}, at any level of optimization. */
final class Compiling {
  static final Optimization BYTECODE = new Optimization(true, 0);
  static final List<Optimization> LEVELS = List.of(Optimization.OFF, Optimization.ON, BYTECODE);

  private Compiling() {}

  static CompiledQuery p(String rules, Object data, Optimization optimization) {
    return p(rules, data, optimization, new AtomicLong());
  }

  /** Counts how often the time limit is checked, which measures work without a clock. */
  static CompiledQuery p(
      String rules, Object data, Optimization optimization, AtomicLong timeChecks) {
    return p(rules, data, optimization, timeChecks::incrementAndGet, Runnable::run);
  }

  static CompiledQuery p(
      String rules, Object data, Optimization optimization, LongSupplier ticker, Executor indexer) {
    return snapshot(rules, data, optimization, ticker, indexer).decision("t/p");
  }

  static Snapshot snapshot(
      String rules, Object data, Optimization optimization, LongSupplier ticker, Executor indexer) {
    Problems problems = new Problems();
    Sources sources = new Sources(Limits.defaults(), problems);
    sources.addModule("t.rego", "package t\n" + rules.replace('¶', '\n'));
    sources.addData((RegoValue) Value.of(data));
    EvaluationSettings settings =
        new EvaluationSettings(
            StandardBuiltins.BY_NAME,
            Limits.defaults(),
            Clock.systemUTC(),
            ticker,
            false,
            null,
            indexer);
    return new SourceCompiler(new PolicyCompiler(settings, null, optimization))
        .compile(sources, problems);
  }

  static String answer(CompiledQuery query, String input) {
    Outcome outcome = query.evaluate((RegoValue) Value.parseJson(input.replace('\'', '"')));
    if (outcome instanceof Outcome.Failed failed) {
      return failed.problem().code().id();
    }
    return outcome instanceof Outcome.Defined defined ? defined.value().toJson() : "undefined";
  }
}
