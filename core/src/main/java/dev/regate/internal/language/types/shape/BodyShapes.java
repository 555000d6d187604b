package dev.regate.internal.language.types.shape;

import dev.regate.Value;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.types.Signature;
import dev.regate.internal.language.types.Signatures;
import dev.regate.internal.language.types.Type;
import dev.regate.internal.language.types.Types;
import dev.regate.internal.language.types.shape.KnownShape.Built;
import dev.regate.internal.language.types.shape.KnownShape.Constant;
import dev.regate.internal.language.types.shape.KnownShape.Sequence;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Follows the shapes of values through one body, for one input. */
final class BodyShapes {
  /** The result of a comparison that cannot hold. Told by identity. */
  private static final KnownShape NEVER = new Constant(RegoBoolean.of(false), Location.NONE);

  private static final Set<String> TYPE_TESTS =
      Set.of(
          "is_array",
          "is_boolean",
          "is_null",
          "is_number",
          "is_object",
          "is_set",
          "is_string",
          "type_name");

  private final RuleShapes rules;
  private final Shapes shapes;
  private final Uses uses;
  private final @Nullable BodyShapes outer;
  private final Map<String, KnownShape> variables = new HashMap<>();

  /** What the temporaries stand for, to name them in findings. */
  private final Map<String, Term> temporaries = new HashMap<>();

  private RuleShapes.Given given;

  BodyShapes(RuleShapes rules, RuleShapes.Given given, Uses uses, @Nullable BodyShapes outer) {
    this.rules = rules;
    this.shapes = rules.shapes;
    this.given = given;
    this.uses = uses;
    this.outer = outer;
  }

  void bind(Term.Name variable, KnownShape shape) {
    variables.put(variable.name(), shape);
  }

  private @Nullable KnownShape find(String variable) {
    KnownShape shape = variables.get(variable);
    return shape != null || outer == null ? shape : outer.find(variable);
  }

  /**
   * Returns whether the body may hold. It stops at a comparison that cannot, because the lines
   * after a test of the route or the method are written for another input.
   */
  boolean run(List<Literal> body) {
    boolean defined = true;
    for (Literal line : rules.inOrder(body, variable -> find(variable) != null)) {
      rules.countLine();
      RuleShapes.Given before = given;
      line.modifiers().forEach(this::modify);
      KnownShape result = statement(line);
      given = before;
      if (!line.negated() && isNever(result)) {
        return false;
      } else if (!line.negated() && shapes.isNothing(result)) {
        defined = false;
        uses.reached = false;
      }
    }
    return defined;
  }

  @SuppressWarnings("ReferenceEquality") // A policy's own false is not NEVER.
  private static boolean isNever(KnownShape result) {
    return result == NEVER;
  }

  private void modify(Literal.With with) {
    if (Terms.startsAt(with.target(), "input")) {
      List<String> path = new ArrayList<>();
      for (Term key : Terms.path(with.target())) {
        RegoValue name = ((Term.Scalar) key).value();
        path.add(name instanceof RegoString ? name.asString() : name.toString());
      }
      given =
          new RuleShapes.Given(
              KnownShape.amend(given.input(), path, shapeOf(with.value())), given.mocked());
      return;
    }
    given = new RuleShapes.Given(given.input(), true);
    if (with.value() instanceof Term.FunctionName replacement) {
      rules.call(replacement.function(), given, List.of());
    }
  }

  private KnownShape statement(Literal line) {
    Statement statement = line.statement();
    if (statement instanceof Statement.Test test) {
      return shapeOf(test.term());
    } else if (statement instanceof Statement.Unify unify) {
      return unify(unify.left(), unify.right(), line.location());
    } else if (statement instanceof Statement.Assign assign) {
      return unify(assign.target(), assign.value(), line.location());
    } else if (statement instanceof Statement.Every every) {
      KnownShape domain = shapeOf(every.domain());
      KnownShape values = iterate(every.domain(), domain);
      nested(
          body -> {
            body.bind(every.value(), values);
            if (every.key() != null) {
              body.bind(every.key(), shapes.keys(domain));
            }
            return body.run(every.body());
          });
    } else if (statement instanceof Statement.Any any) {
      any.bodies().forEach(operand -> nested(body -> body.run(operand)));
    }
    return KnownShape.ANY;
  }

  private <T> T nested(Function<BodyShapes, T> walk) {
    boolean reached = uses.reached;
    T result = walk.apply(new BodyShapes(rules, given, uses, this));
    uses.reached = reached;
    return result;
  }

  private KnownShape unify(Term left, Term right, Location location) {
    if (isPattern(right) && !isPattern(left)) {
      return unify(right, left, location);
    }
    KnownShape value = shapeOf(right);
    if (left instanceof Term.Name name && isPattern(left)) {
      temporaries.put(name.name(), right);
      bind(name, value);
      return shapes.isNothing(value) ? value : KnownShape.ANY;
    }
    KnownShape compared = compare(shapeOf(left), value, location);
    match(left, value);
    return compared;
  }

  private boolean isPattern(Term term) {
    if (term instanceof Term.Name name) {
      return !isRoot(name) && find(name.name()) == null;
    }
    return (term instanceof Term.ArrayLiteral || term instanceof Term.ObjectLiteral)
        && Terms.children(term).stream().anyMatch(this::isPattern);
  }

  private static boolean isRoot(Term.Name name) {
    return name.name().equals("input") || name.name().equals("data");
  }

  /** Gives the variables of a pattern their parts of a value. */
  private void match(Term pattern, KnownShape value) {
    if (pattern instanceof Term.Name name && isPattern(name)) {
      bind(name, value);
    } else if (pattern instanceof Term.ArrayLiteral array) {
      for (int i = 0; i < array.elements().size(); i++) {
        match(array.elements().get(i), shapes.at(value, RegoNumber.of(i)));
      }
    } else if (pattern instanceof Term.ObjectLiteral object) {
      for (int i = 0; i < object.keys().size(); i++) {
        match(
            object.values().get(i),
            shapeOf(object.keys().get(i)) instanceof Constant key
                ? uses.select(() -> "the value", value, key)
                : KnownShape.ANY);
      }
    }
  }

  private KnownShape compare(KnownShape left, KnownShape right, Location location) {
    if (shapes.isNothing(left) || shapes.isNothing(right)) {
      return KnownShape.NOTHING;
    }
    return uses.compare(left, right, location) ? KnownShape.ANY : NEVER;
  }

  KnownShape shapeOf(Term term) {
    if (term instanceof Term.Scalar scalar) {
      return scalar.value() instanceof RegoCollection
          ? KnownShape.ANY
          : new Constant(scalar.value(), scalar.location());
    } else if (term instanceof Term.Name name && !isRoot(name)) {
      KnownShape shape = find(name.name());
      return shape == null || isNever(shape) ? KnownShape.ANY : shape;
    } else if (term instanceof Term.Name || term instanceof Term.Ref) {
      return reference(term);
    } else if (term instanceof Term.Call call) {
      return call(call);
    } else if (term instanceof Term.Comprehension comprehension) {
      return nested(body -> body.comprehension(comprehension));
    } else if (term instanceof Term.ObjectLiteral object) {
      return new Built(
          Terms.map(object.keys(), this::shapeOf), Terms.map(object.values(), this::shapeOf));
    }
    return new Sequence(
        term instanceof Term.SetLiteral ? Value.Kind.SET : Value.Kind.ARRAY,
        Terms.map(Terms.children(term), this::shapeOf),
        KnownShape.NOTHING,
        false);
  }

  private KnownShape comprehension(Term.Comprehension comprehension) {
    KnownShape value =
        run(comprehension.body()) ? shapeOf(comprehension.value()) : KnownShape.NOTHING;
    return comprehension.key() == null
        ? new Sequence(comprehension.kind(), List.of(), value, false)
        : new Built(List.of(shapeOf(comprehension.key())), List.of(value));
  }

  private KnownShape reference(Term term) {
    List<Term> path = Terms.path(term);
    if (Terms.startsAt(term, "data")) {
      List<KnownShape> found = new ArrayList<>();
      rules.documents(
          Terms.map(path, this::shapeOf),
          given,
          (document, depth) -> found.add(follow(term, document, depth)));
      return shapes.union(found);
    }
    return follow(
        term, Terms.startsAt(term, "input") ? given.input() : shapeOf(((Term.Ref) term).head()), 0);
  }

  /** Applies the keys of a ref, from the given one on. */
  private KnownShape follow(Term ref, KnownShape start, int from) {
    List<Term> path = Terms.path(ref);
    KnownShape value = start;
    for (int i = from; i < path.size(); i++) {
      int length = i;
      Supplier<String> subject = () -> RefText.of(ref, length, this::origin);
      Term key = path.get(i);
      KnownShape keyShape = shapeOf(key);
      if (keyShape instanceof Constant constant) {
        value = uses.select(subject, value, constant);
        continue;
      }
      if (key instanceof Term.Name name && isPattern(key)) {
        // Several packages may match one ref, each with keys of its own.
        bind(
            name,
            Terms.startsAt(ref, "data") && hasVariable(path, from)
                ? KnownShape.ANY
                : shapes.keys(value));
      } else if (!shapes.isDeclared(value)) {
        uses.compare(keyShape, shapes.keys(value), key.location());
      }
      value = uses.iterate(subject, value, key.location());
    }
    return value;
  }

  private static boolean hasVariable(List<Term> path, int length) {
    return path.stream().limit(length).anyMatch(key -> !(key instanceof Term.Scalar));
  }

  private @Nullable Term origin(String variable) {
    Term term = temporaries.get(variable);
    return term != null || outer == null ? term : outer.origin(variable);
  }

  private KnownShape iterate(Term term, KnownShape collection) {
    return uses.iterate(() -> RefText.of(term, this::origin), collection, term.location());
  }

  private KnownShape call(Term.Call call) {
    List<KnownShape> arguments = Terms.map(call.arguments(), this::shapeOf);
    String name = String.join(".", call.function());
    if (arguments.stream().anyMatch(shapes::isNothing)) {
      return KnownShape.NOTHING;
    } else if (call.function().get(0).equals("data")) {
      return rules.call(call.function(), given, arguments);
    }
    uses.testsTypes |= TYPE_TESTS.contains(name);
    return switch (given.mocked() ? "" : name) {
      case "equal" -> compare(arguments.get(0), arguments.get(1), call.location());
      case "neq" -> {
        uses.compare(arguments.get(0), arguments.get(1), call.location());
        yield KnownShape.ANY;
      }
      case "internal.member_2" -> member(call, arguments.get(0), arguments.get(1));
      case "object.get" -> objectGet(call.arguments().get(0), arguments);
      case "lt", "lte", "gt", "gte" -> {
        uses.order(arguments.get(0), arguments.get(1), Evidence.Site.of(call, call.location()));
        arguments.forEach(uses::pass);
        yield KnownShape.ANY;
      }
      default -> {
        checkOperands(given.mocked() ? null : Signatures.of(name), call, arguments);
        arguments.forEach(uses::pass);
        yield KnownShape.ANY;
      }
    };
  }

  private void checkOperands(
      @Nullable Signature builtin, Term.Call call, List<KnownShape> arguments) {
    List<Type> parameters = builtin == null ? List.of() : builtin.parameters();
    for (int i = 0; i < Math.min(parameters.size(), arguments.size()); i++) {
      Term written = call.arguments().get(i);
      uses.operand(
          () -> RefText.of(written, this::origin),
          arguments.get(i),
          Types.kinds(parameters.get(i)),
          Evidence.Site.of(call, written.location()));
    }
  }

  private KnownShape member(Term.Call call, KnownShape sought, KnownShape collection) {
    Term written = call.arguments().get(1);
    // Each element that is written here is meant for this test. A named set may serve others too.
    List<KnownShape> elements =
        collection instanceof Sequence literal && !(written instanceof Term.Name)
            ? literal.first()
            : List.of(iterate(written, collection));
    boolean mayHold = elements.isEmpty();
    for (KnownShape element : elements) {
      mayHold |= uses.compare(sought, element, call.location());
    }
    return mayHold ? KnownShape.ANY : NEVER;
  }

  private KnownShape objectGet(Term object, List<KnownShape> arguments) {
    List<KnownShape> keys =
        arguments.get(1) instanceof Sequence path && shapes.isNothing(path.rest())
            ? path.first()
            : List.of(arguments.get(1));
    KnownShape value = keys.isEmpty() ? KnownShape.ANY : arguments.get(0);
    String steps = "";
    for (KnownShape each : keys) {
      if (!(each instanceof Constant key)) {
        return KnownShape.ANY;
      }
      String before = steps;
      value = uses.select(() -> RefText.of(object, this::origin) + before, value, key);
      steps += RefText.step(key.value());
    }
    return shapes.union(List.of(value, arguments.get(2)));
  }
}
