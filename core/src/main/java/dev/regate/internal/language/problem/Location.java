package dev.regate.internal.language.problem;

import org.jspecify.annotations.Nullable;

/** A {@code char} offset in a text. Line and column are worked out only when they are reported. */
public record Location(SourceText source, int offset) {
  /** For a problem that has no place. */
  public static final Location NONE = inFile("");

  /** For a problem with a whole file. */
  public static Location inFile(String name) {
    return new Location(new SourceText(name, ""), -1);
  }

  public int line() {
    int line = 0;
    for (int start = 0; start <= offset; line++) {
      int end = source.text().indexOf('\n', start);
      start = end < 0 ? Integer.MAX_VALUE : end + 1;
    }
    return line;
  }

  public int column() {
    return offset < 0 ? 0 : 1 + source.text().codePointCount(lineStart(), offset);
  }

  /** Returns the text of the line, without its indentation. */
  public String sourceLine() {
    return offset < 0 ? "" : source.text().substring(lineStart(), lineEnd()).strip();
  }

  int lineStart() {
    return source.text().lastIndexOf('\n', offset - 1) + 1;
  }

  int lineEnd() {
    int end = source.text().indexOf('\n', offset);
    return end < 0 ? source.text().length() : end;
  }

  // By hand, since a record's own are slow to link, and every load uses these.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Location that && offset == that.offset && source.equals(that.source);
  }

  @Override
  public int hashCode() {
    return 31 * source.hashCode() + offset;
  }

  @Override
  public String toString() {
    return offset < 0 ? source.name() : source.name() + ":" + line() + ":" + column();
  }
}
