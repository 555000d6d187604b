package dev.regate.internal.language.value;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** An array. */
public final class RegoArray extends RegoSequence {
  public static final RegoArray EMPTY = of();

  private final @Nullable Segment newest;

  RegoArray(RegoValue[] elements, @Nullable Segment newest) {
    super(elements);
    this.newest = newest;
  }

  /** Takes the array over: the caller must not change it afterwards. */
  public static RegoArray of(RegoValue... elements) {
    return new RegoArray(elements, null);
  }

  public static RegoArray copyOf(Collection<? extends RegoValue> elements) {
    return new RegoArray(elements.toArray(new RegoValue[0]), null);
  }

  @Override
  public @Nullable RegoValue get(RegoValue key) {
    if (key instanceof RegoNumber index && index.isPlainLong()) {
      long i = index.longValue();
      return i >= 0 && i < elements.length ? elements[(int) i] : null;
    }
    return null;
  }

  @Override
  public RegoValue keyAt(int index) {
    return RegoNumber.of(index);
  }

  @Override
  public @Nullable Segment newestSegment() {
    return newest;
  }

  @Override
  public Kind kind() {
    return Kind.ARRAY;
  }
}
