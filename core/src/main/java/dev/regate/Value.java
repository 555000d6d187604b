package dev.regate;

import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.JsonReader;
import dev.regate.internal.language.value.RegoValue;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An immutable Rego value: any JSON value, or a set. Values are safe to share between threads.
 * Equality and order are Rego's, so {@code 1} equals {@code 1.0}. {@code toString()} gives Rego
 * text.
 */
public sealed interface Value permits RegoValue {
  /** The type of a value. */
  enum Kind {
    /** {@code null}, which is a value, unlike undefined. */
    NULL,
    /** A boolean: see {@link Value#isTrue}. */
    BOOLEAN,
    /** An exact decimal number. */
    NUMBER,
    /** Unicode text. */
    STRING,
    /** Values in order. */
    ARRAY,
    /** Values by their keys, which can be any values. */
    OBJECT,
    /** Distinct values. */
    SET
  }

  /**
   * Copies null, a boolean, number, string, enum, array, collection, map, record, {@code Optional},
   * Jackson tree or bean, as its JSON form would be read. Every field is read now, whereas an
   * object that is given to {@link Query#evaluate(Object)} is read only where the policy reads it.
   *
   * @throws IllegalArgumentException if the object has no JSON form or nests deeper than 256 levels
   */
  static Value of(@Nullable Object object) {
    return JavaValues.from(object, Limits.defaults().maxDepth());
  }

  /**
   * Parses one JSON document.
   *
   * @throws IllegalArgumentException if the text is not JSON, repeats a key, or nests deeper than
   *     256 levels
   */
  static Value parseJson(String json) {
    return JsonReader.rejectingRepeatedKeys(Limits.defaults().maxDepth()).read(json);
  }

  /** Returns the type of this value. */
  Kind kind();

  /** Returns whether this is the boolean {@code true}. No other value counts as true. */
  boolean isTrue();

  /**
   * Returns a boolean.
   *
   * @throws IllegalStateException if this is not a boolean
   */
  boolean asBoolean();

  /**
   * Returns this number as an {@code int}. A whole number that is written as {@code 1.0} or {@code
   * 1e3} is accepted too.
   *
   * @throws IllegalStateException if this is not a whole number that fits an {@code int}
   */
  int asInt();

  /**
   * Returns this number as a {@code long}. A whole number that is written as {@code 1.0} or {@code
   * 1e3} is accepted too.
   *
   * @throws IllegalStateException if this is not a whole number that fits a {@code long}
   */
  long asLong();

  /**
   * Returns the {@code double} that is nearest to a number.
   *
   * @throws IllegalStateException if this is not a number
   */
  double asDouble();

  /**
   * Returns the text of a string.
   *
   * @throws IllegalStateException if this is not a string
   */
  String asString();

  /**
   * Returns a number, exactly.
   *
   * @throws IllegalStateException if this is not a number
   */
  BigDecimal asNumber();

  /**
   * Returns the elements of an array, or the elements of a set in Rego's sort order.
   *
   * @throws IllegalStateException if this is neither an array nor a set
   */
  List<Value> asList();

  /**
   * Returns the entries of an object, ordered by key. A key that is not a string is written as
   * JSON.
   *
   * @throws IllegalStateException if this is not an object
   */
  Map<String, Value> asMap();

  /**
   * Returns the value of an object's field, or empty if there is no such field or this is not an
   * object.
   */
  Optional<Value> field(String name);

  /**
   * Converts this value to plain Java objects. The result is null, a {@code Boolean}, a number, a
   * {@code String}, or an unmodifiable {@code List}, {@code Set} or {@code Map} of such objects. A
   * number is a {@code Long} if it is whole and fits, and otherwise a {@code BigDecimal}. A map's
   * keys are the same as in {@link #asMap}.
   */
  @Nullable Object toJava();

  /**
   * Converts this value to a class, such as a record, as Jackson 2 or 3 would read the value's
   * JSON. Fields that the class lacks are ignored. A string is never converted to a number or a
   * boolean, and a fraction is never cut off.
   *
   * @throws IllegalStateException if this value is Rego's {@code null} or does not fit the class,
   *     or if the conversion needs Jackson Databind and it is not on the class path
   */
  <T> T as(Class<T> type);

  /** Returns compact JSON with sorted keys. A set is written as an array. */
  String toJson();
}
