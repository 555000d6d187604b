package dev.regate.internal.language.problem;

import org.jspecify.annotations.Nullable;

/** Decoded text, with no byte-order mark and with LF line ends, and the name users know it by. */
public record SourceText(String name, String text) {
  /** Returns the location of a {@code char} offset. */
  public Location at(int offset) {
    return new Location(this, offset);
  }

  // By hand, since a record's own are slow to link, and every load uses these.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SourceText that && name.equals(that.name) && text.equals(that.text);
  }

  @Override
  public int hashCode() {
    return 31 * name.hashCode() + text.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
