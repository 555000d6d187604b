package dev.regate.internal.language.check;

import dev.regate.ErrorCode;
import dev.regate.Value;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Replaces each name with a variable, a ref from {@code data} or {@code input}, or a function. What
 * it returns has no {@code some}, infix or template. An assignment in it is a call with a result
 * argument.
 */
final class Resolver {
  private final Globals globals;
  private final CheckedVariables variables;
  private final Findings findings;
  private final Names names;
  private final UnaryOperator<Term> resolving = this::term;
  private final Function<String, @Nullable RegoValue> metadata;

  /** The metadata function gives the value here of a built-in that reads annotations. */
  Resolver(
      Globals globals,
      CheckedVariables variables,
      Findings findings,
      Function<String, @Nullable RegoValue> metadata) {
    this.globals = globals;
    this.variables = variables;
    this.findings = findings;
    this.names = new Names(globals, variables, findings);
    this.metadata = metadata;
  }

  /** Ends the outermost scope. */
  void finish() {
    names.scope().close();
  }

  List<Literal> body(List<Literal> body) {
    List<Literal> resolved = new ArrayList<>();
    for (Literal literal : body) {
      names.scope().nextLine();
      if (literal.statement() instanceof Statement.Some some) {
        some.names().forEach(this::declare);
        continue;
      }
      if (literal.negated() && literal.statement() instanceof Statement.Assign) {
        findings.add(
            ErrorCode.COMPILE, literal.location(), "cannot assign vars inside negated expression");
      }
      List<Literal.With> modifiers =
          literal.modifiers().isEmpty()
              ? List.of()
              : literal.modifiers().stream().map(this::modifier).toList();
      Statement statement = statement(literal.statement());
      boolean negated = literal.negated() && !isPrint(statement);
      resolved.add(new Literal(literal.location(), negated, statement, modifiers));
    }
    return resolved;
  }

  /** A print holds whatever happens, even under {@code not}. */
  private static boolean isPrint(Statement statement) {
    return statement instanceof Statement.Test test
        && test.term() instanceof Term.Call call
        && call.function().equals(List.of("print"));
  }

  private Statement statement(Statement statement) {
    if (statement instanceof Statement.Test test) {
      return test.term() instanceof Term.Call call
          ? callStatement(call)
          : new Statement.Test(term(test.term()));
    } else if (statement instanceof Statement.Unify unify) {
      return new Statement.Unify(term(unify.left()), term(unify.right()));
    } else if (statement instanceof Statement.Assign assign) {
      if (assign.target() instanceof Term.Name name) {
        names.scope().rejectShadowedRoot(name);
      }
      Term value = term(assign.value());
      if (findings.applies(Findings.Level.STRICT)) {
        value = oneWay(value);
      }
      return new Statement.Unify(pattern(assign.target(), Scope.Origin.ASSIGNED), value);
    } else if (statement instanceof Statement.SomeIn some) {
      Term collection = term(some.collection());
      Location location = collection.location();
      Term key =
          some.key() == null
              ? variables.temporary(location)
              : pattern(some.key(), Scope.Origin.ITERATED);
      return new Statement.Unify(
          pattern(some.value(), Scope.Origin.ITERATED),
          Terms.ref(location, collection, List.of(key)));
    } else if (statement instanceof Statement.Any any) {
      List<List<Literal>> bodies = new ArrayList<>();
      for (List<Literal> body : any.bodies()) {
        bodies.add(any.braced() ? names.nested(() -> body(body)) : operands(body));
      }
      return new Statement.Any(bodies, any.braced());
    }
    Statement.Every every = (Statement.Every) statement;
    Term domain = term(every.domain());
    return names.nested(
        () ->
            new Statement.Every(
                every.key() == null ? null : declare(every.key()),
                declare(every.value()),
                domain,
                body(every.body())));
  }

  /** Newer OPA lets no value flow from the left of {@code :=} to its right, nor does a lookup. */
  private static Term oneWay(Term value) {
    if (value instanceof Term.Ref || value instanceof Term.Call) {
      return value;
    }
    Location location = value.location();
    return Terms.ref(
        location,
        new Term.ArrayLiteral(location, List.of(value)),
        List.of(new Term.Scalar(location, RegoNumber.of(0))));
  }

  private Term.Name declare(Term.Name name) {
    return names.scope().declare(name, Scope.Origin.DECLARED);
  }

  private List<Literal> operands(List<Literal> operands) {
    for (Literal operand : operands) {
      if (operand.statement() instanceof Statement.Assign
          || operand.statement() instanceof Statement.Some
          || operand.statement() instanceof Statement.SomeIn) {
        findings.add(
            ErrorCode.COMPILE,
            operand.location(),
            "cannot assign vars inside an operand of `and`, `or` or `not`, unless it is in braces");
      }
    }
    return body(operands);
  }

  /** A call on a line of its own may take one more argument, which stands for its result. */
  private Statement callStatement(Term.Call call) {
    List<Term> arguments = call.arguments();
    if (arguments.size() == 2 && spellsOut(call, "eq")) {
      return statement(new Statement.Unify(arguments.get(0), arguments.get(1)));
    } else if (arguments.size() == 2 && spellsOut(call, "assign")) {
      return statement(new Statement.Assign(arguments.get(0), arguments.get(1)));
    }
    Globals.Callee callee = names.callee(call);
    if (callee != null && callee.isBuiltin("print")) {
      Location location = call.location();
      List<Literal> parts =
          Terms.map(arguments, argument -> Terms.literal(location, new Statement.Test(argument)));
      return new Statement.Test(callOnParts("print", location, parts));
    } else if (callee == null || arguments.size() != callee.arity() + 1) {
      return new Statement.Test(call(call, callee));
    }
    List<Term> operands = arguments.subList(0, callee.arity());
    Term result = call(new Term.Call(call.location(), call.function(), operands), callee);
    return new Statement.Assign(term(arguments.get(callee.arity())), result);
  }

  private boolean spellsOut(Term.Call call, String operator) {
    return call.function().equals(List.of(operator)) && globals.expand(operator) == null;
  }

  /** Declares the variables of a term that is matched against a value. */
  Term pattern(Term term, Scope.Origin origin) {
    if (term instanceof Term.Name name) {
      return names.scope().declare(name, origin);
    } else if (term instanceof Term.ArrayLiteral) {
      return Terms.mapCollection(term, element -> pattern(element, origin));
    } else if (term instanceof Term.ObjectLiteral object) {
      return new Term.ObjectLiteral(
          term.location(),
          Terms.map(object.keys(), resolving),
          Terms.map(object.values(), value -> pattern(value, origin)));
    }
    if (origin == Scope.Origin.ASSIGNED) {
      findings.add(
          ErrorCode.COMPILE,
          term.location(),
          "cannot assign to this: only to a variable, or an array or object of variables");
    } else if (origin == Scope.Origin.ARGUMENT
        && (term instanceof Term.Call || term instanceof Term.Infix)) {
      findings.add(ErrorCode.COMPILE, term.location(), "rule arguments cannot contain calls");
    }
    return term(term);
  }

  Term term(Term term) {
    if (term instanceof Term.Name || term instanceof Term.Ref) {
      Term resolved = reference(term);
      if (Terms.startsAt(resolved, "data")) {
        findings.usedRules.addAll(globals.tree().rulesBehind(Terms.path(resolved)));
        rejectUncalledFunction(resolved);
        globals.tree().providers().checkReference(resolved, findings);
      }
      return resolved;
    } else if (term instanceof Term.Call call) {
      return call(call, names.callee(call));
    } else if (term instanceof Term.Infix infix) {
      return new Term.Call(
          term.location(), names.operator(infix), Terms.map(infix.operands(), resolving));
    } else if (term instanceof Term.Comprehension comprehension) {
      return names.nested(
          () -> {
            List<Literal> body = body(comprehension.body());
            Term key = comprehension.key() == null ? null : term(comprehension.key());
            return new Term.Comprehension(
                term.location(), comprehension.kind(), key, term(comprehension.value()), body);
          });
    } else if (term instanceof Term.Template template) {
      return callOnParts("internal.template_string", term.location(), template.parts());
    }
    return Terms.mapCollection(term, resolving);
  }

  private Term reference(Term term) {
    if (term instanceof Term.Ref ref) {
      Term head = ref.head() instanceof Term.Name name ? names.value(name) : term(ref.head());
      return Terms.ref(term.location(), head, Terms.map(ref.path(), resolving));
    }
    return names.value((Term.Name) term);
  }

  private void rejectUncalledFunction(Term reference) {
    DocumentNode function = globals.tree().functionAlong(Terms.path(reference));
    if (function != null) {
      findings.add(
          ErrorCode.TYPE,
          reference.location(),
          "function " + function + " used as reference, not called");
    }
  }

  private Term call(Term.Call call, Globals.@Nullable Callee callee) {
    Location location = call.location();
    List<Term> arguments = Terms.map(call.arguments(), resolving);
    if (callee == null) {
      return new Term.ArrayLiteral(location, arguments);
    }
    if (callee.isBuiltin("print")) {
      findings.add(ErrorCode.TYPE, location, "print has no value: give it a line of its own");
    } else if (arguments.size() != callee.arity()) {
      String written = String.join(".", call.function());
      findings.add(
          ErrorCode.TYPE,
          location,
          "function " + written + " has arity " + callee.arity() + ", got " + arguments.size());
    }
    if (callee.node() != null) {
      findings.usedRules.add(Dependencies.Use.of(callee.node()));
      if (callee.arity() == 0) {
        return Terms.named(location, callee.name());
      }
    }
    RegoValue annotations = metadata.apply(callee.name().get(0));
    return annotations != null
        ? new Term.Scalar(location, annotations)
        : new Term.Call(location, callee.name(), arguments);
  }

  /**
   * Passes each part as the set of its values, so that an undefined part does not stop the call.
   */
  private Term callOnParts(String builtin, Location location, List<Literal> parts) {
    List<Term> sets = new ArrayList<>();
    for (Literal part : parts) {
      Term value = ((Statement.Test) part.statement()).term();
      if (value instanceof Term.Scalar) {
        sets.add(new Term.SetLiteral(location, List.of(value)));
      } else {
        Term.Name result = variables.temporary(location);
        Literal line =
            new Literal(
                part.location(), false, new Statement.Unify(result, value), part.modifiers());
        List<Literal> body = names.nested(() -> body(List.of(line)));
        sets.add(new Term.Comprehension(part.location(), Value.Kind.SET, null, result, body));
      }
    }
    return new Term.Call(
        location, List.of(builtin), List.of(new Term.ArrayLiteral(location, sets)));
  }

  private Literal.With modifier(Literal.With with) {
    Location location = with.location();
    Globals.Callee target = names.function(with.target());
    if (target == null) {
      Term document = names.document(with.target());
      WithTargets.checkDocument(document, globals.tree(), findings);
      if (Terms.startsAt(document, "data")) {
        globals.tree().providers().checkReplacement(document, findings);
        // OPA counts the rules that are replaced as used, and so finds recursion through them.
        findings.usedRules.addAll(globals.tree().rulesBehind(Terms.path(document)));
      }
      return new Literal.With(location, document, term(with.value()));
    }
    Globals.Callee replacement = names.function(with.value());
    WithTargets.checkFunction(with, target, replacement, findings);
    Term replaced = new Term.FunctionName(location, target.name());
    if (replacement == null) {
      return new Literal.With(location, replaced, term(with.value()));
    }
    globals.requireAvailable(replacement, location);
    if (replacement.node() != null) {
      findings.usedRules.add(Dependencies.Use.of(replacement.node()));
    }
    return new Literal.With(
        location, replaced, new Term.FunctionName(location, replacement.name()));
  }
}
