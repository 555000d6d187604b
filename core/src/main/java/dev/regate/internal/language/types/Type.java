package dev.regate.internal.language.types;

import dev.regate.Value;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What is known of a value before evaluation. It prints in the notation of the signatures. */
public sealed interface Type {
  Type ANY = new Any();
  Type NUMBER = new Scalar(Value.Kind.NUMBER);
  Type ARRAY = new ArrayOf(List.of(), ANY);
  Type OBJECT = new ObjectOf(Map.of(), new Entry(ANY, ANY));
  Type SET = new SetOf(ANY);

  record Any() implements Type {
    // By hand, since a record's own are slow to link, and every load uses these.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Any;
    }

    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public String toString() {
      return "any";
    }
  }

  record Scalar(Value.Kind kind) implements Type {
    // By hand, since a record's own are slow to link, and every load uses these.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Scalar that && kind == that.kind;
    }

    @Override
    public int hashCode() {
      return kind.hashCode();
    }

    @Override
    public String toString() {
      return kind.name().toLowerCase(Locale.ROOT);
    }
  }

  /** An array with these first elements and, if there is a rest, any number of others. */
  record ArrayOf(List<Type> first, @Nullable Type rest) implements Type {
    @Nullable Type at(int index) {
      return index < first.size() ? first.get(index) : rest;
    }

    @Override
    public String toString() {
      StringJoiner text = new StringJoiner(", ", "[", "]");
      first.forEach(element -> text.add(element.toString()));
      if (rest != null) {
        text.add(rest + "...");
      }
      return equals(ARRAY) ? "array" : text.toString();
    }
  }

  /** An object with these fields and, if there is a rest, any number of other entries. */
  record ObjectOf(Map<RegoValue, Type> fields, @Nullable Entry rest) implements Type {
    @Override
    public String toString() {
      StringJoiner text = new StringJoiner(", ", "{", "}");
      fields.forEach((key, value) -> text.add(key + ": " + value));
      if (rest != null) {
        text.add(rest.key() + ": " + rest.value());
      }
      return equals(OBJECT) ? "object" : text.toString();
    }
  }

  record Entry(Type key, Type value) {}

  record SetOf(Type member) implements Type {
    @Override
    public String toString() {
      return equals(SET) ? "set" : "set<" + member + ">";
    }
  }

  /** Two or more alternatives, none of them a union or {@code any}. */
  record Union(Set<Type> alternatives) implements Type {
    @Override
    public String toString() {
      return alternatives.stream().map(Type::toString).collect(Collectors.joining("|"));
    }
  }
}
