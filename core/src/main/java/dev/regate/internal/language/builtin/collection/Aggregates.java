package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that reduce a collection. */
public final class Aggregates {
  private Aggregates() {}

  public static Builtin named(String name) {
    return switch (name) {
      case "count" -> Builtin.unary(name, (context, a) -> RegoNumber.of(count(a)));
      case "sum" -> Builtin.unary(name, (context, a) -> fold(context, a, 0, Arithmetic::add));
      case "product" ->
          Builtin.unary(name, (context, a) -> fold(context, a, 1, Arithmetic::multiply));
      case "max" ->
          Builtin.unary(name, (context, a) -> extreme(a, 1)).with(Builtin.Trait.SELECTING);
      case "min" ->
          Builtin.unary(name, (context, a) -> extreme(a, -1)).with(Builtin.Trait.SELECTING);
      case "sort" ->
          Builtin.unary(name, (context, a) -> RegoArray.copyOf(elements(a).sorted().toList()));
      case "all" ->
          Builtin.unary(
                  name, (context, a) -> RegoBoolean.of(elements(a).allMatch(RegoValue::isTrue)))
              .with(Builtin.Trait.DEPRECATED);
      case "any" ->
          Builtin.unary(
                  name, (context, a) -> RegoBoolean.of(elements(a).anyMatch(RegoValue::isTrue)))
              .with(Builtin.Trait.DEPRECATED);
      default -> throw new IllegalArgumentException("there is no built-in " + name);
    };
  }

  private static Stream<RegoValue> elements(RegoValue operand) {
    return Operands.sequence(operand, 1).elements().stream();
  }

  /** Of equals such as 1 and 1.0, OPA returns the last. */
  private static @Nullable RegoValue extreme(RegoValue operand, int direction) {
    RegoValue best = null;
    for (RegoValue element : Operands.sequence(operand, 1).elements()) {
      if (best == null || direction * Integer.signum(element.compareTo(best)) >= 0) {
        best = element;
      }
    }
    return best;
  }

  private static int count(RegoValue operand) {
    if (operand instanceof RegoCollection collection) {
      return collection.size();
    } else if (operand instanceof RegoString) {
      return operand.asString().codePointCount(0, operand.asString().length());
    }
    throw BuiltinException.wrongType(1, "one of {array, object, set, string}", operand);
  }

  private static RegoValue fold(
      CallContext context, RegoValue operand, int start, BinaryOperator<RegoNumber> operator) {
    RegoNumber result = RegoNumber.of(start);
    RegoSequence numbers = Operands.sequence(operand, 1);
    for (int i = 0; i < numbers.size(); i++) {
      context.tick();
      result = operator.apply(result, Operands.number(numbers.valueAt(i), 1));
    }
    return result;
  }
}
