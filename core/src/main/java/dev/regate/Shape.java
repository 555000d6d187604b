package dev.regate;

import dev.regate.internal.language.types.shape.JavaShapes;
import dev.regate.internal.language.types.shape.KnownShape;
import dev.regate.internal.language.types.shape.SchemaShapes;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.JavaMapping;
import java.lang.reflect.Type;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Describes the fields and types of a value that a policy reads, so that the engine can report a
 * misspelt field when the policy loads. Any part of the value may also be absent or null. Shapes
 * are immutable.
 *
 * <pre>{@code
 * Shape.object(Map.of("user", Shape.string(), "order", Shape.of(Order.class)))
 * }</pre>
 */
public sealed interface Shape permits KnownShape {
  /**
   * The direct subclasses of a class, as found by a search.
   *
   * @param complete whether the search is sure to have found every subclass. If it is not, an
   *     unknown field is reported only when its name is very close to the name of a known field.
   */
  record Subclasses(List<Class<?>> found, boolean complete) {
    /** Copies the list. */
    public Subclasses {
      found = List.copyOf(found);
    }
  }

  /**
   * Returns a shape that fits every value. Nothing that a policy reads inside such a value is
   * reported as a mistake.
   */
  static Shape any() {
    return KnownShape.ANY;
  }

  /** Returns the shape of true and false. */
  static Shape bool() {
    return KnownShape.BOOLEAN;
  }

  /** Returns the shape of any number. */
  static Shape number() {
    return KnownShape.NUMBER;
  }

  /** Returns the shape of any string. */
  static Shape string() {
    return KnownShape.STRING;
  }

  /** Returns the shape of a string that is one of these. */
  static Shape string(Collection<String> values) {
    return new KnownShape.Text(Set.copyOf(values), KnownShape.LetterCase.ANY);
  }

  /**
   * Returns the shape of any string except the given values. Use it as the catch-all alternative of
   * an {@link #anyOf}.
   */
  static Shape stringOtherThan(Collection<String> values) {
    return new KnownShape.Text(null, KnownShape.LetterCase.ANY, Set.copyOf(values));
  }

  /** Returns the shape of an array of any length. */
  static Shape array(Shape element) {
    return KnownShape.arrayOf((KnownShape) Objects.requireNonNull(element, "element"));
  }

  /** Returns the shape of an object that has no other fields than these. */
  static Shape object(Map<String, Shape> fields) {
    return object(fields, KnownShape.NOTHING);
  }

  /**
   * Returns the shape of an object that has the given fields, and may have further fields of any
   * name.
   *
   * @param others the shape of the values of the further fields
   */
  static Shape object(Map<String, Shape> fields, Shape others) {
    Map<String, KnownShape> known = new HashMap<>();
    fields.forEach((name, field) -> known.put(name, (KnownShape) field));
    return new KnownShape.Struct(
        Map.copyOf(known), (KnownShape) Objects.requireNonNull(others, "others"));
  }

  /**
   * Returns the shape of a value that fits one of the alternatives. If this is the shape of a
   * decision's whole input, the policy is checked against each alternative separately, so a rule
   * that tests one field narrows down what the other fields can be. With no alternatives, the shape
   * describes a value that is never present.
   */
  static Shape anyOf(Collection<Shape> alternatives) {
    return new KnownShape.OneOf(alternatives.stream().map(KnownShape.class::cast).toList());
  }

  /**
   * Returns the shape of a Java type as policies see it through the engine's object mapper. Unknown
   * fields are reported only for records and for final or sealed classes, because any other class
   * may have a subclass with more fields.
   */
  static Shape of(Type type) {
    return of(type, null, unused -> Optional.empty());
  }

  /**
   * Returns the shape of a Java type as {@link #of(Type)} does, with a given object mapper and a
   * way to find subclasses.
   *
   * @param objectMapper as for {@link PolicyEngine.Builder#objectMapper}, or null for the engine's
   * @param subclasses returns the direct subclasses of a class that is not final, or empty to let
   *     the class have any further fields. It is called, on any thread, when a policy reads into
   *     the class.
   * @throws IllegalArgumentException if {@code objectMapper} is not a supported kind of mapper
   */
  static Shape of(
      Type type,
      @Nullable Object objectMapper,
      Function<Class<?>, Optional<Subclasses>> subclasses) {
    return JavaShapes.of(
        Objects.requireNonNull(type, "type"),
        objectMapper == null ? null : JavaMapping.of(objectMapper),
        Objects.requireNonNull(subclasses, "subclasses"));
  }

  /**
   * Returns the shape that a JSON Schema describes. An object that lists its properties can have no
   * other fields, unless a keyword such as {@code additionalProperties} allows them. A reference to
   * another document is never fetched, and matches any value.
   */
  static Shape ofJsonSchema(Value schema) {
    return SchemaShapes.of((RegoValue) Objects.requireNonNull(schema, "schema"));
  }

  /** Returns a copy that has the given shape at a path of fields, which need not exist yet. */
  default Shape with(List<String> path, Shape value) {
    return KnownShape.amend(
        (KnownShape) this, List.copyOf(path), (KnownShape) Objects.requireNonNull(value, "value"));
  }
}
