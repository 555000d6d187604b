package dev.regate.internal.language.plan;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.check.CheckedVariables;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.ProviderNames;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Plans one clause: puts each line after those that give its variables a value. */
public final class Planner {
  private final RuleTree tree;
  private final Builtins builtins;
  private final Problems problems;
  private final Bindings bindings = new Bindings();

  /** The variables of the body being planned. Bodies nested in it share them. */
  private Set<String> shared = Set.of();

  /** The references to providers in that body whose keys have no value yet. */
  private Map<Location, String> openProviderKeys = new HashMap<>();

  private final @Nullable Marks marks;
  private Instruction.Mark.Role role = Instruction.Mark.Role.OWN;
  private int position;

  private Planner(RuleTree tree, Builtins builtins, boolean marked, Problems problems) {
    this.marks = marked ? new Marks(this, bindings) : null;
    this.tree = tree;
    this.builtins = builtins;
    this.problems = problems;
  }

  /** Returns the plan, which must not run if an unsafe variable was reported. */
  public static Procedure plan(
      Clause clause, RuleTree tree, Builtins builtins, boolean marked, Problems problems) {
    Planner planner = new Planner(tree, builtins, marked, problems);
    for (Term.Name parameter : clause.parameters()) {
      planner.bindings.bind(parameter);
    }
    Block block = planner.block(clause.location(), clause.body(), clause.keys(), clause.value());
    IndexEntry entry =
        new IndexEntry(
            PreconditionFinder.find(clause, tree),
            block.value() instanceof Expr.Constant constant ? constant.value() : null);
    return new Procedure(block, clause.parameters().size(), planner.bindings.slotCount(), entry);
  }

  RuleTree tree() {
    return tree;
  }

  Map<Location, String> openProviderKeys() {
    return openProviderKeys;
  }

  boolean isRelation(Term.Call call) {
    Builtin builtin = builtins.get(call.function().get(0));
    return builtin != null && builtin.is(Builtin.Trait.RELATION);
  }

  Expr comprehension(Term.Comprehension term) {
    return new Expr.Comprehension(
        term.kind(),
        within(
            Instruction.Mark.Role.NESTED,
            () ->
                block(
                    term.location(),
                    term.body(),
                    term.key() == null ? List.of() : List.of(term.key()),
                    term.value())));
  }

  private <T> T within(Instruction.Mark.Role inner, Supplier<T> plan) {
    Instruction.Mark.Role outer = role;
    role = outer == Instruction.Mark.Role.NESTED ? outer : inner;
    T planned = plan.get();
    role = outer;
    return planned;
  }

  private Block block(Location location, List<Literal> body, List<Term> keys, Term value) {
    int mark = bindings.mark();
    List<Instruction> instructions = body(body);
    List<Term> head = Terms.concat(keys, List.of(value));
    for (Term term : head) {
      reportUnsafe(CheckedVariables.direct(term));
    }
    List<Expr> results =
        Objects.requireNonNull(new Unifier(this, bindings, instructions).values(head));
    bindings.undoTo(mark);
    return new Block(
        location, instructions, results.subList(0, keys.size()), results.get(keys.size()));
  }

  private List<Instruction> body(List<Literal> body) {
    Set<String> outer = shared;
    shared = new HashSet<>();
    Map<Location, String> outerKeys = openProviderKeys;
    openProviderKeys = new HashMap<>();
    for (Literal literal : body) {
      for (Term.Name variable : CheckedVariables.direct(literal)) {
        shared.add(variable.name());
      }
    }
    List<Instruction> out = new ArrayList<>();
    List<Literal> waiting = body;
    Unifier unifier = new Unifier(this, bindings, out);
    boolean progress = true;
    while (progress && !waiting.isEmpty()) {
      List<Literal> later = new ArrayList<>();
      for (Literal literal : waiting) {
        if (!unifier.attempt(() -> line(literal, out))) {
          later.add(literal);
        }
      }
      progress = later.size() < waiting.size();
      waiting = later;
    }
    if (!waiting.isEmpty() && !openProviderKeys.isEmpty()) {
      openProviderKeys.forEach(
          (at, provider) -> problems.add(ErrorCode.COMPILE, at, ProviderNames.needsKey(provider)));
      waiting.forEach(literal -> CheckedVariables.direct(literal).forEach(bindings::bind));
    } else if (!waiting.isEmpty()
        && !reportUnsafe(
            waiting.stream()
                .flatMap(literal -> CheckedVariables.direct(literal).stream())
                .toList())) {
      problems.add(
          ErrorCode.UNSAFE_VARIABLE,
          waiting.get(0).location(),
          "expression is unsafe: no order of the body gives its variables a value");
    }
    shared = outer;
    openProviderKeys = outerKeys;
    return out;
  }

  /** Reports the open variables, then counts them as bound so that each is reported once. */
  private boolean reportUnsafe(List<Term.Name> variables) {
    boolean reported = false;
    for (Term.Name variable : variables) {
      String written = CheckedVariables.writtenName(variable.name());
      if (!bindings.isBound(variable) && !written.isEmpty()) {
        problems.add(
            ErrorCode.UNSAFE_VARIABLE,
            variable.location(),
            "var " + written + " is unsafe: nothing gives it a value");
        reported = true;
      }
      bindings.bind(variable);
    }
    return reported;
  }

  private boolean line(Literal literal, List<Instruction> out) {
    if (!isReady(literal)) {
      return false;
    }
    if (marks != null) {
      position += role == Instruction.Mark.Role.OWN ? 1 : 0;
      out.add(marks.before(literal, role, position));
    }
    List<Instruction> instructions = new ArrayList<>();
    Unifier unifier = new Unifier(this, bindings, instructions);
    List<Replacement> replacements = new ArrayList<>();
    for (Literal.With with : literal.modifiers()) {
      if (!bindings.isGround(with.value())) {
        return false;
      }
      replacements.add(replacement(with, unifier));
    }
    if (!statement(literal.statement(), unifier, instructions)) {
      return false;
    }
    List<Instruction> line =
        literal.negated() ? List.of(new Instruction.Not(instructions)) : instructions;
    out.addAll(replacements.isEmpty() ? line : List.of(new Instruction.With(replacements, line)));
    return true;
  }

  /** A negation binds nothing, and a nested body binds nothing that it shares with this one. */
  private boolean isReady(Literal literal) {
    if (literal.negated()
        && !CheckedVariables.direct(literal).stream().allMatch(bindings::isBound)) {
      return false;
    }
    List<Term.Name> nested = List.of();
    if (literal.statement() instanceof Statement.Every every) {
      nested = CheckedVariables.all(every.body());
    } else if (literal.statement() instanceof Statement.Any) {
      nested = CheckedVariables.all(List.of(literal));
    } else if (literal.statement() instanceof Statement.Unify unify
        && unify.right() instanceof Term.Comprehension comprehension) {
      nested =
          CheckedVariables.all(
              List.of(
                  new Literal(
                      literal.location(), false, new Statement.Test(comprehension), List.of())));
    }
    for (Term.Name variable : nested) {
      if (!bindings.isBound(variable) && shared.contains(variable.name())) {
        return false;
      }
    }
    return true;
  }

  private boolean statement(Statement statement, Unifier unifier, List<Instruction> out) {
    if (statement instanceof Statement.Test test) {
      return unifier.test(test.term());
    } else if (statement instanceof Statement.Unify unify) {
      return unifier.unify(unify.left(), unify.right());
    } else if (statement instanceof Statement.Assign assign) {
      return bindings.isGround(assign.value()) && unifier.unify(assign.target(), assign.value());
    } else if (statement instanceof Statement.Any any) {
      out.add(new Instruction.Not(any.bodies().stream().map(this::none).toList()));
      return true;
    }
    Statement.Every every = (Statement.Every) statement;
    Expr domain = unifier.value(every.domain());
    if (domain == null) {
      return false;
    }
    int mark = bindings.mark();
    int keySlot = every.key() == null ? bindings.newSlot() : bindings.bind(every.key());
    Instruction.Scan scan =
        new Instruction.Scan(domain, keySlot, bindings.bind(every.value()), null);
    out.add(
        new Instruction.Every(
            scan, within(Instruction.Mark.Role.IN_EVERY, () -> body(every.body()))));
    bindings.undoTo(mark);
    return true;
  }

  private Instruction none(List<Literal> body) {
    int mark = bindings.mark();
    Instruction none = new Instruction.Not(within(Instruction.Mark.Role.NESTED, () -> body(body)));
    bindings.undoTo(mark);
    return none;
  }

  private static Replacement replacement(Literal.With with, Unifier unifier) {
    if (with.target() instanceof Term.FunctionName target
        && with.value() instanceof Term.FunctionName substitute) {
      return new Replacement.FunctionByFunction(target.function(), substitute.function());
    }
    Expr value = Objects.requireNonNull(unifier.value(with.value()));
    if (with.target() instanceof Term.FunctionName target) {
      return new Replacement.FunctionByValue(target.function(), value);
    }
    List<RegoValue> path = Terms.map(Terms.path(with.target()), key -> ((Term.Scalar) key).value());
    return Terms.startsAt(with.target(), "input")
        ? new Replacement.OfInput(path, value)
        : new Replacement.OfData(path, value);
  }
}
