package dev.regate.internal.operations.store;

import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.SyntaxChildren;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoString;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds what policies read of their host: {@code opa.runtime()} and {@code data.system}. It follows
 * imports, {@code object.get}, and the variables and rules that stand for a part of either.
 */
final class HostReads {
  static final String RUNTIME = "opa.runtime()";
  static final List<String> SYSTEM = List.of("data", "system");

  /** Stands for a key that is not constant. */
  static final String ANY = "[_]";

  /** Rules that stand for rules are followed this far. */
  private static final int PASSES = 3;

  private final Map<List<String>, List<String>> rules = new HashMap<>();
  private final Map<String, List<String>> names = new HashMap<>();
  private final Map<List<String>, Location> reads = new LinkedHashMap<>();
  private List<String> packagePath = List.of();

  private HostReads() {}

  /**
   * Returns each path, which starts with {@link #RUNTIME} or {@link #SYSTEM}, and its first use.
   */
  static Map<List<String>, Location> in(List<RegoModule> modules) {
    if (!mayReadHost(modules)) {
      return Map.of();
    }
    HostReads finder = new HostReads();
    int known = -1;
    for (int pass = 0; pass < PASSES && finder.rules.size() > known; pass++) {
      known = finder.rules.size();
      finder.reads.clear();
      for (RegoModule module : modules) {
        finder.module(module);
      }
    }
    return finder.reads;
  }

  /** Each such read has one of these words in some module, unless an escape spells it. */
  private static boolean mayReadHost(List<RegoModule> modules) {
    for (RegoModule module : modules) {
      String text = module.location().source().text();
      if (text.contains("runtime") || text.contains("system") || text.contains("\\u")) {
        return true;
      }
    }
    return false;
  }

  private void module(RegoModule module) {
    packagePath = Terms.concat(List.of("data"), module.packagePath());
    for (Rule rule : module.rules()) {
      names.clear();
      for (RegoModule.Import imported : module.imports()) {
        names.put(imported.alias(), imported.path());
      }
      for (Rule.Branch branch : rule.branches()) {
        body(branch.body());
        List<String> value = path(branch.value());
        if (rule.kind() == Rule.Kind.SINGLE_VALUE && rule.path().isEmpty() && isHost(value)) {
          rules.put(Terms.concat(packagePath, List.of(rule.name())), value);
          definition(branch.value());
        } else {
          term(branch.value());
        }
      }
      terms(rule.path());
    }
  }

  private void body(List<Literal> body) {
    for (Literal literal : body) {
      Statement statement = literal.statement();
      if (statement instanceof Statement.Assign assign && binds(assign.target(), assign.value())) {
        definition(assign.value());
      } else if (statement instanceof Statement.Unify unify && binds(unify.left(), unify.right())) {
        definition(unify.right());
      } else {
        terms(SyntaxChildren.terms(literal));
        for (List<Literal> nested : SyntaxChildren.bodies(statement)) {
          body(nested);
        }
      }
    }
  }

  private boolean binds(Term target, Term value) {
    List<String> path = path(value);
    if (target instanceof Term.Name name && isHost(path)) {
      names.put(name.name(), path);
      return true;
    }
    return false;
  }

  /** A name for the whole runtime or all its variables tells nothing yet: its uses do. */
  private void definition(Term value) {
    if (!List.of(List.of(RUNTIME), List.of(RUNTIME, "env")).contains(path(value))) {
      term(value);
    }
  }

  private void terms(List<Term> terms) {
    for (Term term : terms) {
      term(term);
    }
  }

  private void term(Term term) {
    List<String> path = path(term);
    List<Term> parts = SyntaxChildren.terms(term);
    if (isHost(path)) {
      reads.putIfAbsent(path, term.location());
      // The first is the head of a ref or the object of object.get, which the path includes.
      parts.stream().skip(1).forEach(this::term);
    } else {
      body(SyntaxChildren.body(term));
      terms(parts);
    }
  }

  /** Returns the empty path for a term that is no reference. */
  private List<String> path(Term term) {
    if (term instanceof Term.Name name) {
      return name.name().equals("data")
          ? List.of("data")
          : followed(
              names.getOrDefault(name.name(), Terms.concat(packagePath, List.of(name.name()))));
    } else if (term instanceof Term.Ref ref) {
      return below(ref.head(), ref.path());
    } else if (term instanceof Term.Call call) {
      List<Term> arguments = call.arguments();
      if (call.function().equals(List.of("opa", "runtime"))) {
        return List.of(RUNTIME);
      } else if (call.function().equals(List.of("object", "get")) && arguments.size() > 2) {
        return below(
            arguments.get(0),
            arguments.get(1) instanceof Term.ArrayLiteral keys
                ? keys.elements()
                : arguments.subList(1, 2));
      }
    }
    return List.of();
  }

  private List<String> below(Term head, List<Term> keys) {
    List<String> path = new ArrayList<>(path(head));
    if (path.isEmpty()) {
      return path;
    }
    for (Term key : keys) {
      path.add(
          key instanceof Term.Scalar scalar && scalar.value() instanceof RegoString text
              ? text.asString()
              : ANY);
    }
    return followed(path);
  }

  private List<String> followed(List<String> path) {
    for (int length = 2; length <= path.size() && !rules.isEmpty(); length++) {
      List<String> target = rules.get(path.subList(0, length));
      if (target != null) {
        return Terms.concat(target, path.subList(length, path.size()));
      }
    }
    return path;
  }

  private static boolean isHost(List<String> path) {
    if (path.isEmpty() || path.get(0).equals(RUNTIME)) {
      return !path.isEmpty();
    }
    // The rest of data.system is the user's own, such as the package system.log.
    return path.size() >= 2
        && path.subList(0, 2).equals(SYSTEM)
        && (path.size() == 2 || List.of("bundles", "version").contains(path.get(2)));
  }
}
