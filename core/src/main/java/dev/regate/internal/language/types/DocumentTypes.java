package dev.regate.internal.language.types;

import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The types that schemas give {@code input} and base {@code data} in one rule. */
record DocumentTypes(Type input, Type data) {
  static final DocumentTypes UNKNOWN = new DocumentTypes(Type.ANY, Type.ANY);

  /** Returns a copy with another type at a path that starts with {@code input} or {@code data}. */
  DocumentTypes with(List<RegoValue> path, Type type) {
    List<RegoValue> keys = path.subList(1, path.size());
    return path.get(0).asString().equals("input")
        ? new DocumentTypes(replace(input, keys, type), data)
        : new DocumentTypes(input, replace(data, keys, type));
  }

  private static Type replace(Type owner, List<RegoValue> keys, Type type) {
    if (keys.isEmpty()) {
      return type;
    }
    Type.ObjectOf object = (Type.ObjectOf) (owner instanceof Type.ObjectOf ? owner : Type.OBJECT);
    Map<RegoValue, Type> fields = new TreeMap<>(object.fields());
    Type field = fields.getOrDefault(keys.get(0), Type.ANY);
    fields.put(keys.get(0), replace(field, keys.subList(1, keys.size()), type));
    return new Type.ObjectOf(fields, object.rest());
  }

  boolean isUnknown() {
    return input instanceof Type.Any && data instanceof Type.Any;
  }
}
