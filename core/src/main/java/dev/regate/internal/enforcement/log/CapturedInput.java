package dev.regate.internal.enforcement.log;

import dev.regate.internal.enforcement.input.PartialInput;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An input taken from the deciding thread. Its lazy parts are computed by whoever first asks. */
public final class CapturedInput {
  /** An input that weighs more is not worth weighing: no event can hold it. */
  public static final long HEAVIEST = 1 << 28;

  public static final CapturedInput NONE = new CapturedInput(null, List.of(), 0);

  /** The decision had no input, so nothing is missing from its event. */
  public static final CapturedInput UNDEFINED = undefined();

  private final @Nullable RegoValue input;
  private final List<RegoValue> origins;
  private final DirectJson.@Nullable Source source;
  private long weight;
  private boolean sealed;
  private @Nullable PartialInput resolved;
  private List<RegoValue> resolvedOrigins = List.of();

  /**
   * Takes values that no longer depend on a request, and that the caller does not touch again.
   *
   * @param origins what a reshaped input was made from, which tells its credentials
   */
  public CapturedInput(@Nullable RegoValue input, List<RegoValue> origins, long weight) {
    this(input, origins, null, weight);
  }

  /** Takes an input together with a shorter way to its JSON. */
  public CapturedInput(RegoValue input, DirectJson.Source source, long weight) {
    this(input, List.of(), source, weight);
  }

  private CapturedInput(
      @Nullable RegoValue input,
      List<RegoValue> origins,
      DirectJson.@Nullable Source source,
      long weight) {
    this.source = source;
    this.input = input;
    this.origins = origins;
    this.weight = weight;
  }

  private static CapturedInput undefined() {
    CapturedInput captured = new CapturedInput(null, List.of(), 0);
    captured.resolved = new PartialInput(null, List.of());
    return captured;
  }

  /** Cuts it off from the application, once, before it is read or leaves the deciding thread. */
  public void seal(ToLongFunction<RegoValue> sealAndWeigh) {
    if (sealed) {
      return;
    }
    sealed = true;
    for (RegoValue origin : origins) {
      weight += sealAndWeigh.applyAsLong(origin);
    }
    if (input != null) {
      weight += sealAndWeigh.applyAsLong(input);
    }
  }

  /** Returns a stand-in that shows the input through a function, and seals nothing. */
  CapturedInput previewed(UnaryOperator<RegoValue> preview) {
    CapturedInput shown = new CapturedInput(null, List.of(), 0);
    shown.resolved = new PartialInput(input == null ? null : preview.apply(input), List.of());
    return shown;
  }

  long weight() {
    return weight;
  }

  boolean canWriteItself() {
    return source != null;
  }

  /** It computes lazy parts too, and so takes the same lock as {@link #input}. */
  synchronized void writeTo(DirectJson json) {
    Objects.requireNonNull(source).writeTo(json);
  }

  public synchronized PartialInput input() {
    if (resolved == null) {
      resolved = input == null ? PartialInput.MISSING : PartialInput.resolve(input);
      resolvedOrigins =
          origins.stream()
              .map(origin -> PartialInput.resolve(origin).value())
              .filter(Objects::nonNull)
              .toList();
    }
    return resolved;
  }

  public synchronized List<RegoValue> origins() {
    input();
    return resolvedOrigins;
  }
}
