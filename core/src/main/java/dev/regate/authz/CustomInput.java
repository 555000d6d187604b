package dev.regate.authz;

import dev.regate.Value;
import dev.regate.internal.http.ComputedObject;
import dev.regate.internal.http.Instructions;
import dev.regate.internal.http.Rejection;
import dev.regate.internal.problem.EvaluationException;
import dev.regate.internal.value.InputInterruption;
import dev.regate.internal.value.JavaValues;
import dev.regate.internal.value.LazyObject;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies the application's changes to the input, and keeps it lazy. */
record CustomInput(
    Map<String, Function<Request, ? extends @Nullable Object>> added,
    BiFunction<Request, Value, ?> reshape,
    int maxDepth) {

  RegoValue apply(Request request, RegoValue usual) {
    RegoValue extended =
        added.isEmpty()
            ? usual
            : new ComputedObject(
                () ->
                    Stream.concat(RequestInput.FIELDS.stream(), added.keySet().stream()).iterator(),
                name -> field(request, usual, name));
    RegoValue input = convert("reshapeInput", () -> reshape.apply(request, extended));
    if (input == null) {
      throw new Rejection(Instructions.FORBIDDEN, "reshapeInput returns null");
    }
    return withLazyRoot(input);
  }

  /** The engine detaches a result from the request only if the root of the input is lazy. */
  private static RegoValue withLazyRoot(RegoValue input) {
    if (input instanceof LazyObject) {
      return input;
    }
    return input instanceof RegoObject object
        ? new ComputedObject(object.asMap().keySet(), object::get)
        : LazyObject.detach(input);
  }

  private @Nullable RegoValue field(Request request, RegoValue usual, String name) {
    Function<Request, ? extends @Nullable Object> field = added.get(name);
    return field == null
        ? usual.get(RegoString.of(name))
        : convert("the input field " + name, () -> field.apply(request));
  }

  private @Nullable RegoValue convert(String source, Supplier<@Nullable Object> function) {
    try {
      Object result = function.get();
      return result == null ? null : JavaValues.from(result, maxDepth);
    } catch (InputInterruption | EvaluationException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new Rejection(Instructions.FORBIDDEN, source + " fails: " + e);
    }
  }
}
