package dev.regate.internal.language.value;

import org.jspecify.annotations.Nullable;

/** A string, ordered by code point. */
public sealed class RegoString extends RegoValue permits PackedString {
  public static final RegoString EMPTY = new RegoString("");

  /** Null in a packed string. A test of it is cheaper than a virtual call. */
  private final @Nullable String text;

  RegoString() {
    this.text = null;
  }

  private RegoString(String text) {
    this.text = text;
  }

  public static RegoString of(String text) {
    return new RegoString(text);
  }

  /** Returns a string that compares by identity with the others made this way. */
  public static RegoString interned(String text) {
    return new RegoString(text.intern());
  }

  @Override
  public final String asString() {
    return text != null ? text : ((PackedString) this).unpack();
  }

  @SuppressWarnings({"ReferenceEquality", "StringEquality"}) // A shortcut for interned names.
  final boolean isInstance(String other) {
    return text == other;
  }

  final boolean hasText(String other) {
    return text != null ? text.equals(other) : ((PackedString) this).spells(other);
  }

  @Override
  public final Kind kind() {
    return Kind.STRING;
  }

  @Override
  final int compareToSameKind(RegoValue other) {
    if (this instanceof PackedString packed && other instanceof PackedString packedToo) {
      return packed.order(packedToo);
    }
    String left = asString();
    String right = ((RegoString) other).asString();
    int shared = Math.min(left.length(), right.length());
    for (int i = 0; i < shared; i++) {
      char a = left.charAt(i);
      char b = right.charAt(i);
      if (a != b) {
        return rank(a) - rank(b);
      }
    }
    return left.length() - right.length();
  }

  /** Surrogates stand for code points above every other {@code char}. */
  private static int rank(char c) {
    return Character.isSurrogate(c) ? c + 0x10000 : c;
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    if (this == other) {
      return true;
    }
    if (!(other instanceof RegoString string)) {
      return false;
    }
    return (text != null && string.text != null) ? text.equals(string.text) : equalsPacked(string);
  }

  private boolean equalsPacked(RegoString other) {
    if (text != null) {
      return other.hasText(text);
    }
    return other.text != null ? hasText(other.text) : compareToSameKind(other) == 0;
  }

  @Override
  public final int hashCode() {
    return text != null ? text.hashCode() : ((PackedString) this).hash();
  }
}
