package dev.regate.internal.language.types;

import dev.regate.ErrorCode;
import dev.regate.Value;
import dev.regate.internal.language.check.CheckedVariables;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.SyntaxChildren;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoCollection;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks one body. */
final class BodyChecker {
  private static final int LONGEST_TYPE = 200;
  private static final List<String> EQUAL = List.of("equal");
  private static final List<String> MEMBERSHIP = List.of("internal.member_2", "internal.member_3");

  private final TypeChecker rules;
  private final Type baseData;
  private final Problems problems;
  private final Locals locals;
  private final LineOrder order;

  /** For each parameter, what the head matches it against. */
  private final Map<String, Term> patterns = new HashMap<>();

  BodyChecker(TypeChecker rules, DocumentTypes documents, Problems problems) {
    this.baseData = documents.data();
    this.rules = rules;
    this.problems = problems;
    this.locals = new Locals(null, rules.strict);
    this.order = new LineOrder(patterns::containsKey);
    if (!(documents.input() instanceof Type.Any)) {
      locals.fit(new Term.Name(Location.NONE, "input"), documents.input());
    }
  }

  private BodyChecker(BodyChecker outer) {
    this.rules = outer.rules;
    this.baseData = outer.baseData;
    this.problems = outer.problems;
    this.locals = new Locals(outer.locals, rules.strict);
    this.order = new LineOrder(outer.order::isBound);
  }

  /** Returns the types of the clause's parameters and value. */
  Signature check(Clause clause) {
    for (Term.Name parameter : clause.parameters()) {
      patterns.put(parameter.name(), parameter);
    }
    order.visit(clause.body(), this::line);
    List<Type> parameters = new ArrayList<>();
    for (Term.Name parameter : clause.parameters()) {
      parameters.add(typeOf(patterns.getOrDefault(parameter.name(), parameter)));
    }
    return new Signature(parameters, typeOf(clause.value()));
  }

  /** Returns the type of a term, and reports what is wrong in it. */
  Type typeOf(Term term) {
    if (term instanceof Term.Ref ref) {
      return reference(ref);
    } else if (term instanceof Term.Call call) {
      return call(call);
    }
    return term instanceof Term.Comprehension comprehension
        ? new BodyChecker(this).comprehension(comprehension)
        : locals.typeOf(term);
  }

  private void line(Literal line) {
    for (Literal.With with : line.modifiers()) {
      modifier(with);
    }
    if (line.statement() instanceof Statement.Unify unify) {
      if (unify.left() instanceof Term.Name name && patterns.containsKey(name.name())) {
        patterns.put(name.name(), unify.right());
      } else {
        match(line, unify.left(), unify.right());
      }
    } else if (line.statement() instanceof Statement.Assign assign) {
      match(line, assign.target(), assign.value());
    } else if (line.statement() instanceof Statement.Every every) {
      new BodyChecker(this).every(every);
    } else if (line.statement() instanceof Statement.Test test) {
      if (test.term() instanceof Term.Call call && call.function().equals(EQUAL)) {
        match(line, call.arguments().get(0), call.arguments().get(1));
      } else {
        typeOf(test.term());
      }
    }
  }

  /** In an {@code every}, OPA checks only refs and comprehensions, and infers nothing. */
  private void every(Statement.Every every) {
    Stream.concat(
            Stream.of(every.key(), every.value()).filter(Objects::nonNull),
            every.body().stream().flatMap(line -> CheckedVariables.direct(line).stream()))
        .forEach(
            variable -> {
              order.bind(variable);
              locals.fit(variable, Type.ANY);
            });
    for (Literal line : every.body()) {
      if (line.statement() instanceof Statement.Every inner) {
        new BodyChecker(this).every(inner);
      }
      // OPA gives up in silence at a call that it finds wrong, and we do not check the calls here.
      if (SyntaxChildren.terms(line).stream().anyMatch(term -> term instanceof Term.Call)) {
        return;
      }
      SyntaxChildren.terms(line).forEach(this::typeOf);
    }
  }

  private static boolean isComputed(Term term) {
    return term instanceof Term.Ref
        || term instanceof Term.Call
        || term instanceof Term.Comprehension;
  }

  private void match(Literal line, Term left, Term right) {
    Type leftType = typeOf(left);
    Type rightType = typeOf(right);
    boolean matches;
    if (isComputed(left) && isComputed(right)) {
      matches = Types.overlap(leftType, rightType);
    } else if (isComputed(left)) {
      matches =
          locals.unify(right, leftType)
              || (left instanceof Term.Call && locals.fit(right, leftType));
    } else {
      matches = isComputed(right) ? locals.unify(left, rightType) : locals.unify(left, right);
    }
    if (!matches) {
      problems.add(
          ErrorCode.TYPE,
          line.location(),
          "match error: "
              + leftType
              + " on the left can never equal "
              + rightType
              + " on the right");
    }
  }

  private Type call(Term.Call call) {
    Signature signature = rules.function(call.function());
    List<Term> arguments = call.arguments();
    if (signature == null || signature.parameters().size() != arguments.size()) {
      arguments.forEach(argument -> locals.fit(argument, Type.ANY));
      return Type.ANY;
    }
    for (int i = 0; i < arguments.size(); i++) {
      if (!locals.fit(arguments.get(i), signature.parameters().get(i))) {
        problems.add(
            ErrorCode.TYPE,
            call.location(),
            String.join(".", call.function())
                + ": invalid argument "
                + (i + 1)
                + ": have "
                + Signature.listed(Terms.map(arguments, locals::typeOf))
                + ", want "
                + Signature.listed(signature.parameters()));
        break;
      }
    }
    if (rules.strict && MEMBERSHIP.contains(call.function().get(0))) {
      membership(call);
    }
    return signature.result();
  }

  private void membership(Term.Call call) {
    List<Type> operands = Terms.map(call.arguments(), locals::typeOf);
    Type collection = operands.get(operands.size() - 1);
    requireMember(call, operands.get(operands.size() - 2), "value", Types.valueOf(collection));
    if (operands.size() == 3) {
      requireMember(call, operands.get(0), "key", Types.keyOf(collection));
    }
  }

  private void requireMember(Term.Call call, Type sought, String part, @Nullable Type held) {
    if (held != null && !Types.overlap(sought, held)) {
      problems.add(
          ErrorCode.TYPE,
          call.location(),
          "match error: `in` looks for " + sought + " where each " + part + " is " + held);
    }
  }

  private Type reference(Term.Ref ref) {
    List<Term> path = ref.path();
    Type type = locals.typeOf(ref.head());
    locals.fit(ref.head(), type);
    if (Terms.startsAt(ref, "data")) {
      DocumentNode node = rules.descend(path);
      List<Term> rest = path.subList(node.path().size(), path.size());
      type = rules.document(node, rest);
      boolean hasSchema = !(baseData instanceof Type.Any);
      if (hasSchema && type instanceof Type.Any && node.kind() == DocumentNode.Kind.NAMESPACE) {
        type = baseData;
      } else {
        path = rest;
      }
    }
    for (Term key : path) {
      Type keyType = Types.keyOf(type);
      Type found = null;
      if (key instanceof Term.Scalar scalar && !(scalar.value() instanceof RegoCollection)) {
        found = Types.select(type, scalar.value());
      } else if (keyType != null && locals.fit(key, keyType)) {
        found = Types.valueOf(type);
      }
      if (found == null) {
        String described =
            key instanceof Term.Scalar scalar
                ? scalar.value().toString()
                : "of type " + locals.typeOf(key);
        problems.add(
            ErrorCode.TYPE,
            ref.location(),
            "undefined ref: " + brief(type) + " has no key " + described);
        return Type.ANY;
      }
      type = found;
    }
    return type;
  }

  /** A schema's type may fill pages. */
  private static String brief(Type type) {
    String whole = type.toString();
    return whole.length() > LONGEST_TYPE && type instanceof Type.ObjectOf object
        ? "an object with the keys " + object.fields().keySet()
        : whole;
  }

  private Type comprehension(Term.Comprehension comprehension) {
    order.visit(comprehension.body(), this::line);
    Type value = typeOf(comprehension.value());
    if (comprehension.key() != null) {
      return Types.object(typeOf(comprehension.key()), value);
    }
    return Types.bounded(
        comprehension.kind() == Value.Kind.SET
            ? new Type.SetOf(value)
            : new Type.ArrayOf(List.of(), value));
  }

  private void modifier(Literal.With with) {
    if (!(with.target() instanceof Term.FunctionName target
        && with.value() instanceof Term.FunctionName replacement)) {
      return;
    }
    Signature wanted = rules.function(target.function());
    Signature given = rules.function(replacement.function());
    if (wanted != null && given != null && !wanted.sharesArgumentsWith(given)) {
      problems.add(
          ErrorCode.TYPE,
          with.location(),
          String.join(".", target.function())
              + " takes "
              + Signature.listed(wanted.parameters())
              + ", but its replacement takes "
              + Signature.listed(given.parameters()));
    }
  }
}
