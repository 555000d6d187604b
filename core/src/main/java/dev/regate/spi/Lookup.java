package dev.regate.spi;

import dev.regate.Value;
import java.util.List;

/**
 * A remote client's request for a document under {@code data}. The document need not exist, and
 * clients may ask for any number of different paths.
 *
 * @param path the path as the client wrote it, which appears in the decision log
 * @param keys the keys that lead from {@code data} to the document
 * @param strictBuiltinErrors whether an error in a built-in fails the evaluation, regardless of the
 *     engine's setting
 */
public record Lookup(String path, List<Value> keys, boolean strictBuiltinErrors) {
  /** Copies the list. */
  public Lookup {
    keys = List.copyOf(keys);
  }
}
