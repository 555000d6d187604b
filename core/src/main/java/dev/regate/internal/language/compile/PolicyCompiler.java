package dev.regate.internal.language.compile;

import dev.regate.PolicyException;
import dev.regate.RegoVersion;
import dev.regate.internal.language.check.Conflicts;
import dev.regate.internal.language.check.ProviderNames;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.eval.EvaluationSettings;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.provider.Provider;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.RegoObject;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Compiles modules.
 *
 * @param version the syntax of all modules, or null to detect each one's
 */
public record PolicyCompiler(
    EvaluationSettings settings, @Nullable RegoVersion version, Optimization optimization) {
  public PolicyCompiler(
      EvaluationSettings settings, @Nullable RegoVersion version, boolean optimize) {
    this(settings, version, optimize ? Optimization.ON : Optimization.OFF);
  }

  /** Compiles parsed modules. */
  public Snapshot compile(List<RegoModule> modules, RegoObject data, Problems problems) {
    Set<String> providers = new HashSet<>();
    for (Provider provider : settings.providers()) {
      providers.add(provider.name());
    }
    RuleTree tree = new RuleTree(modules, new ProviderNames(providers));
    Conflicts.withData(tree, data, problems);
    return compile(modules, tree, data, problems);
  }

  /** Compiles parsed modules, and lets the data overlap their rules. */
  public Snapshot compile(
      List<RegoModule> modules, RuleTree tree, RegoObject data, Problems problems) {
    Conflicts.amongRules(tree, problems);
    return new Snapshot(new CompiledRules(this, modules, tree, problems), data);
  }

  /** Throws {@link PolicyException} if there are any. */
  public static void failOn(Problems problems) {
    if (!problems.isEmpty()) {
      throw new PolicyException(problems.inSourceOrder());
    }
  }
}
