package dev.regate.internal.language.plan;

import dev.regate.internal.language.check.CheckedVariables;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.plan.Precondition.Match;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the lines of a clause that OPA's rule index tests. */
final class PreconditionFinder {
  private record Probe(String root, Expr expr) {}

  private static final String GLOB_SYNTAX = "*?[]{}\\";

  private final RuleTree tree;
  private final List<String> parameters = new ArrayList<>();
  private final Map<String, Probe> arguments = new HashMap<>();

  /** The variables that a probe is unified with. */
  private final Map<String, Probe> copies = new HashMap<>();

  /** The temporaries that are a side of {@code ==}. OPA leaves a ref there, and moves none out. */
  private final Set<String> compared = new HashSet<>();

  private final Map<String, Term> movedOut = new HashMap<>();
  private final List<Precondition> found = new ArrayList<>();

  private PreconditionFinder(Clause clause, RuleTree tree) {
    this.tree = tree;
    for (Term.Name parameter : clause.parameters()) {
      parameters.add(parameter.name());
    }
  }

  /** Returns them in the order of the body, with as many for a probe as there are lines. */
  static List<Precondition> find(Clause clause, RuleTree tree) {
    PreconditionFinder finder = new PreconditionFinder(clause, tree);
    List<Literal> lines = new ArrayList<>();
    for (Literal line : clause.body()) {
      if (!line.negated() && line.modifiers().isEmpty()) {
        lines.add(line);
      }
    }
    for (Literal line : lines) {
      for (Term side : operands(line, "equal")) {
        if (side instanceof Term.Name name && CheckedVariables.writtenName(name.name()).isEmpty()) {
          finder.compared.add(name.name());
        }
      }
    }
    for (Literal line : lines) {
      finder.line(line);
    }
    return List.copyOf(finder.found);
  }

  private static List<Term> operands(Literal line, String builtin) {
    return line.statement() instanceof Statement.Test test
            && test.term() instanceof Term.Call call
            && call.function().size() == 1
            && call.function().get(0).equals(builtin)
        ? call.arguments()
        : List.of();
  }

  private void line(Literal line) {
    List<Term> sides = Terms.map(operands(line, "equal"), this::asWritten);
    List<Term> glob = operands(line, "glob.match");
    if (line.statement() instanceof Statement.Unify unify) {
      unification(line.location(), unify.left(), unify.right());
    } else if (line.statement() instanceof Statement.Assign assign) {
      unification(line.location(), assign.target(), assign.value());
    } else if (sides.size() == 2) {
      comparison(line.location(), sides.get(0), sides.get(1));
    } else if (glob.size() == 3 && glob.get(2) instanceof Term.Name text) {
      Probe probe = copies.getOrDefault(text.name(), arguments.get(text.name()));
      add(line.location(), probe, segments(glob.get(0), glob.get(1)));
    } else if (line.statement() instanceof Statement.Test test && isRef(test.term())) {
      add(line.location(), probe(test.term()), Match.ANY);
    }
  }

  private Term asWritten(Term term) {
    return term instanceof Term.Name name ? movedOut.getOrDefault(name.name(), term) : term;
  }

  private void unification(Location location, Term left, Term right) {
    // The patterns of a function's head, and the key that is asked of a set, are no lines to OPA.
    if (left instanceof Term.Name name && parameters.contains(name.name())) {
      if (right instanceof Term.Name written && !isRef(written)) {
        Expr slot = new Expr.Slot(parameters.indexOf(name.name()));
        arguments.putIfAbsent(
            written.name(), new Probe(CheckedVariables.writtenName(written.name()), slot));
      }
    } else if (left instanceof Term.Name name && compared.contains(name.name()) && isRef(right)) {
      movedOut.put(name.name(), right);
    } else if (!(right instanceof Term.Name name && parameters.contains(name.name()))) {
      comparison(location, left, right);
    }
  }

  private void comparison(Location location, Term left, Term right) {
    if (!addComparison(location, left, right)) {
      addComparison(location, right, left);
    }
  }

  private boolean addComparison(Location location, Term tested, Term pattern) {
    Probe probe = probe(tested);
    if (probe != null && pattern instanceof Term.Name name) {
      copies.put(name.name(), probe);
    }
    return add(location, probe, match(pattern));
  }

  private boolean add(Location location, @Nullable Probe probe, @Nullable Match match) {
    return probe != null
        && match != null
        && found.add(new Precondition(location, probe.root(), probe.expr(), match));
  }

  private static @Nullable Match match(Term pattern) {
    if (!(pattern instanceof Term.ArrayLiteral array)) {
      return element(pattern);
    }
    List<Match> elements = new ArrayList<>();
    for (Term term : array.elements()) {
      Match element = element(term);
      if (element == null) {
        return null;
      }
      elements.add(element);
    }
    return new Precondition.Elements(elements);
  }

  private static @Nullable Match element(Term term) {
    if (term instanceof Term.Scalar scalar && !(scalar.value() instanceof RegoCollection)) {
      return new Precondition.Equal(scalar.value());
    }
    return term instanceof Term.Name && !isRef(term) ? Match.ANY : null;
  }

  private static @Nullable Match segments(Term glob, Term delimiters) {
    String pattern = text(glob);
    if (pattern == null
        || !(delimiters instanceof Term.ArrayLiteral array)
        || array.elements().size() > 1) {
      return null;
    }
    String delimiter = array.elements().isEmpty() ? "." : text(array.elements().get(0));
    if (delimiter == null || delimiter.length() != 1) {
      return null;
    }
    List<Match> segments = new ArrayList<>();
    for (String segment : Precondition.Segments.split(pattern, delimiter).toList()) {
      if (segment.equals("*")) {
        segments.add(Match.ANY);
      } else if (segment.chars().anyMatch(c -> GLOB_SYNTAX.indexOf(c) >= 0)) {
        return null;
      } else {
        segments.add(new Precondition.Equal(RegoString.of(segment)));
      }
    }
    return new Precondition.Segments(delimiter, new Precondition.Elements(segments));
  }

  private static @Nullable String text(Term term) {
    return term instanceof Term.Scalar scalar && scalar.value() instanceof RegoString text
        ? text.asString()
        : null;
  }

  private static boolean isRef(Term term) {
    return term instanceof Term.Ref
        || Terms.startsAt(term, "input")
        || Terms.startsAt(term, "data");
  }

  private @Nullable Probe probe(Term term) {
    if (!isRef(term)) {
      return term instanceof Term.Name name ? arguments.get(name.name()) : null;
    }
    List<RegoValue> keys = new ArrayList<>();
    List<Expr> path = new ArrayList<>();
    for (Term key : Terms.path(term)) {
      if (!(key instanceof Term.Scalar scalar)) {
        return null;
      }
      keys.add(scalar.value());
      path.add(new Expr.Constant(scalar.value()));
    }
    if (Terms.startsAt(term, "input")) {
      return new Probe("input", Expr.lookup(new Expr.Input(), path));
    }
    return Terms.startsAt(term, "data") && tree.isBaseData(keys)
        ? new Probe("data", new Expr.Stored(path))
        : null;
  }
}
