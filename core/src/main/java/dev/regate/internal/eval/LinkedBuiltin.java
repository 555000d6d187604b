package dev.regate.internal.eval;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.Operation;
import dev.regate.internal.problem.EvaluationException;
import dev.regate.internal.problem.Location;
import dev.regate.internal.value.RegoCollection;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import org.jspecify.annotations.Nullable;

/** Calls a built-in, and applies the limits and the rule for its errors. */
final class LinkedBuiltin implements Callable {
  private final Builtin builtin;
  private final boolean charged;

  LinkedBuiltin(Builtin builtin) {
    this.builtin = builtin;
    this.charged = !builtin.is(Builtin.Trait.SELECTING);
  }

  @Override
  public @Nullable RegoValue call(RegoValue[] arguments, Evaluation evaluation, Location site) {
    return apply(builtin.operation(), arguments, evaluation, site);
  }

  /** Returns the node for a call, with the work that its constant operands allow already done. */
  Node callSite(Node[] operands, Location site) {
    Operation operation = specialized(operands);
    return (slots, evaluation) -> {
      RegoValue[] arguments = Node.evaluateAll(operands, slots, evaluation);
      if (arguments == null) {
        return null;
      }
      return evaluation.world.substitutes.isEmpty()
          ? apply(operation, arguments, evaluation, site)
          : callOrSubstitute(arguments, evaluation, site);
    };
  }

  private Operation specialized(Node[] operands) {
    Builtin.Specializer specializer = builtin.specializer();
    try {
      Operation special =
          specializer == null
              ? null
              : specializer.specialize(
                  i -> operands[i] instanceof Node.Constant constant ? constant.value() : null);
      return special == null ? builtin.operation() : special;
    } catch (BuiltinException | EvaluationException badConstant) {
      // The general operation raises the same error if the call is ever reached.
      return builtin.operation();
    }
  }

  private @Nullable RegoValue apply(
      Operation operation, RegoValue[] arguments, Evaluation evaluation, Location site) {
    try {
      evaluation.tick();
      RegoValue result = operation.call(evaluation, arguments);
      if (charged && result instanceof RegoString text) {
        evaluation.charge(text.asString().length());
      } else if (charged && result instanceof RegoCollection collection) {
        evaluation.chargeElements(collection.size());
      }
      return result;
    } catch (BuiltinException e) {
      if (evaluation.settings.strictBuiltinErrors()) {
        throw new EvaluationException(e.code(), site, builtin.name() + ": " + e.getMessage());
      }
      return null;
    } catch (EvaluationException e) {
      throw e.orAt(site);
    }
  }
}
