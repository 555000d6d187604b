package dev.regate.internal.language.types;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The types that a function takes and gives. */
public record Signature(List<Type> parameters, Type result) {
  /** Returns the signature of a function that has all of these definitions. */
  static Signature union(List<Signature> definitions) {
    List<Type> parameters = new ArrayList<>();
    for (int i = 0; i < definitions.get(0).parameters().size(); i++) {
      int position = i;
      parameters.add(
          Types.union(definitions.stream().map(each -> each.parameters().get(position)).toList()));
    }
    List<Type> results = new ArrayList<>();
    for (Signature definition : definitions) {
      results.add(definition.result);
    }
    return new Signature(parameters, Types.union(results));
  }

  boolean sharesArgumentsWith(Signature other) {
    return Types.overlap(
        new Type.ArrayOf(parameters, null), new Type.ArrayOf(other.parameters, null));
  }

  static String listed(List<Type> types) {
    return types.stream().map(Type::toString).collect(Collectors.joining(", ", "(", ")"));
  }

  @Override
  public String toString() {
    return listed(parameters) + " -> " + result;
  }
}
