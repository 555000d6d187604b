package dev.regate.internal.language.value;

import dev.regate.ErrorCode;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;

/** Writes values as JSON or as Rego text. */
public final class ValueWriter {
  private final StringBuilder out = new StringBuilder();
  private final boolean json;
  private final long maxChars;

  private ValueWriter(boolean json, long maxChars) {
    this.json = json;
    this.maxChars = maxChars;
  }

  /**
   * Writes JSON as {@code json.marshal} does.
   *
   * @throws EvaluationException past {@code maxChars}: shared parts make text far larger than its
   *     value
   */
  public static String json(RegoValue value, long maxChars) {
    return new ValueWriter(true, maxChars).text(value);
  }

  /**
   * Writes Rego text as {@code sprintf("%v")} does for a collection, bounded as {@link #json} is.
   */
  public static String rego(RegoValue value, long maxChars) {
    return new ValueWriter(false, maxChars).text(value);
  }

  /** Writes Rego text, cut short with three dots past {@code maxChars}. */
  public static String regoStart(RegoValue value, int maxChars) {
    ValueWriter writer = new ValueWriter(false, maxChars);
    try {
      return writer.text(value);
    } catch (EvaluationException tooLong) {
      return writer.out.substring(0, maxChars) + "...";
    }
  }

  private String text(RegoValue value) {
    write(value);
    return out.toString();
  }

  private void write(RegoValue value) {
    switch (value.kind()) {
      case NULL -> out.append("null");
      case BOOLEAN -> out.append(value.isTrue());
      case NUMBER -> out.append(((RegoNumber) value).spelling());
      case STRING -> writeString(value.asString());
      case ARRAY, SET -> writeSequence((RegoSequence) value);
      case OBJECT -> writeObject(json ? withStringKeys((RegoObject) value) : (RegoObject) value);
    }
    if (out.length() > maxChars) {
      throw new EvaluationException(
          ErrorCode.SIZE_LIMIT, Location.NONE, "a value is too large to write as text");
    }
  }

  private void writeString(String text) {
    if (json) {
      Quoting.json(text, out);
    } else {
      Quoting.go(text, out);
    }
  }

  private void writeSequence(RegoSequence sequence) {
    boolean braces = !json && sequence instanceof RegoSet;
    if (braces && sequence.size() == 0) {
      out.append("set()");
      return;
    }
    out.append(braces ? '{' : '[');
    for (int i = 0; i < sequence.size(); i++) {
      separate(i);
      write(sequence.valueAt(i));
    }
    out.append(braces ? '}' : ']');
  }

  private void writeObject(RegoObject object) {
    out.append('{');
    for (int i = 0; i < object.size(); i++) {
      separate(i);
      write(object.keyAt(i));
      out.append(json ? ":" : ": ");
      write(object.valueAt(i));
    }
    out.append('}');
  }

  private void separate(int position) {
    if (position > 0) {
      out.append(json ? "," : ", ");
    }
  }

  private RegoObject withStringKeys(RegoObject object) {
    int size = object.size();
    // Keys are sorted by type, so the two ends speak for all.
    if (size == 0
        || (object.keyAt(0) instanceof RegoString
            && object.keyAt(size - 1) instanceof RegoString)) {
      return object;
    }
    ObjectBuilder renamed = RegoObject.builder();
    for (int i = 0; i < size; i++) {
      RegoValue key = object.keyAt(i);
      renamed.put(
          key instanceof RegoString ? key : RegoString.of(json(key, maxChars)), object.valueAt(i));
    }
    return renamed.build();
  }
}
