package dev.regate;

import dev.regate.internal.language.types.Signatures;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A function in Java that policies call as they call a built-in. Immutable.
 *
 * <pre>{@code
 * CustomBuiltin.of("shop.stock", 1, arguments -> stock.count(arguments.get(0).asString()))
 *     .withSignature("(string) -> number")
 * }</pre>
 */
public final class CustomBuiltin {
  private final String name;
  private final int arity;
  private final Function<List<Value>, ? extends @Nullable Object> function;
  private final @Nullable String signature;
  private final boolean pure;

  private CustomBuiltin(
      String name,
      int arity,
      Function<List<Value>, ? extends @Nullable Object> function,
      @Nullable String signature,
      boolean pure) {
    this.name = name;
    this.arity = arity;
    this.function = function;
    this.signature = signature;
    this.pure = pure;
  }

  /**
   * Creates a built-in from a Java function. The function returns anything that {@link Value#of}
   * converts, or null for undefined. If it throws, the evaluation fails.
   *
   * <p>The function runs on the threads that evaluate policies, so it must be thread-safe. The
   * evaluation's time limit cannot interrupt it.
   *
   * @throws IllegalArgumentException if the name is not made of Rego names joined by dots, if it
   *     lies under {@code data} or {@code input}, or if the arity is negative
   */
  public static CustomBuiltin of(
      String name, int arity, Function<List<Value>, ? extends @Nullable Object> function) {
    if (!name.matches("(?!(data|input)\\b)[A-Za-z_]\\w*(\\.[A-Za-z_]\\w*)*")) {
      throw new IllegalArgumentException(
          "a built-in cannot be named \""
              + name
              + "\": use Rego names joined by dots, such as shop.discount,"
              + " of which the first is neither data nor input");
    }
    if (arity < 0) {
      throw new IllegalArgumentException("arity must not be negative, but is " + arity);
    }
    return new CustomBuiltin(
        name, arity, Objects.requireNonNull(function, "function"), null, false);
  }

  /**
   * Returns a copy with declared types, such as {@code (string, set<string>) -> boolean}. A policy
   * fails to load if it has a call that cannot match these types. If an argument or the result has
   * the wrong type at run time, the evaluation fails.
   *
   * <p>A type is {@code any}, {@code null}, {@code boolean}, {@code number}, {@code string}, {@code
   * array}, {@code object} or {@code set}; {@code [string...]}, {@code [string, number]} or {@code
   * set<string>}; <code>{string: number}</code> or <code>{"id": string}</code>; or {@code a|b}.
   *
   * @throws IllegalArgumentException if the signature is malformed, or its number of arguments
   *     differs from the arity
   */
  public CustomBuiltin withSignature(String signature) {
    int declared = Signatures.parse(signature).parameters().size();
    if (declared != arity) {
      throw new IllegalArgumentException(
          name + " has arity " + arity + ", but its signature has " + declared + " arguments");
    }
    return new CustomBuiltin(name, arity, function, signature, pure);
  }

  /**
   * Returns a copy that is declared to be pure: its result depends only on its arguments, for as
   * long as the engine runs. The engine then makes a call with constant arguments once, when the
   * policy loads, and may reuse other results. A query that calls a pure function stays {@linkplain
   * Query#isDeterministic deterministic}.
   */
  public CustomBuiltin pure() {
    return new CustomBuiltin(name, arity, function, signature, true);
  }

  /** Returns the declared types, if any. */
  public Optional<String> signature() {
    return Optional.ofNullable(signature);
  }

  /** Returns whether it is declared to be {@link #pure}. */
  public boolean isPure() {
    return pure;
  }

  /** Returns the name that policies call. */
  public String name() {
    return name;
  }

  /** Returns the number of arguments. */
  public int arity() {
    return arity;
  }

  /** Returns the Java function that implements this built-in. */
  public Function<List<Value>, ? extends @Nullable Object> function() {
    return function;
  }
}
