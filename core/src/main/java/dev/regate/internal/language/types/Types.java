package dev.regate.internal.language.types;

import dev.regate.Value;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds, compares and looks into types. */
public final class Types {
  /** A few lines can describe an exponentially large type, so detail ends at these bounds. */
  private static final int MAX_PARTS = 400;

  static final int MAX_DEPTH = 16;

  private Types() {}

  /** Returns the type, or only its kinds if it is too large to keep. */
  static Type bounded(Type type) {
    if (budgetAfter(type, MAX_PARTS, 0) >= 0) {
      return type;
    } else if (type instanceof Type.Union union) {
      return union(union.alternatives().stream().map(Types::kindOf).toList());
    }
    return kindOf(type);
  }

  private static Type kindOf(Type type) {
    if (type instanceof Type.ArrayOf) {
      return Type.ARRAY;
    } else if (type instanceof Type.ObjectOf) {
      return Type.OBJECT;
    }
    return type instanceof Type.SetOf ? Type.SET : type;
  }

  private static int budgetAfter(Type type, int budget, int depth) {
    if (budget <= 0 || depth > MAX_DEPTH) {
      return -1;
    }
    int left = budget - 1;
    for (Type part : type instanceof Type.Union union ? union.alternatives() : values(type)) {
      left = budgetAfter(part, left, depth + 1);
    }
    return type instanceof Type.ObjectOf object && object.rest() != null
        ? budgetAfter(object.rest().key(), left, depth + 1)
        : left;
  }

  /** Returns the type that has the values of all of these, which is {@code any} for none. */
  static Type union(Collection<Type> types) {
    if (types.size() == 1 && !(types.iterator().next() instanceof Type.Union)) {
      return types.iterator().next();
    }
    Set<Type> distinct = new LinkedHashSet<>();
    for (Type type : types) {
      distinct.addAll(alternatives(type));
    }
    if (distinct.isEmpty() || distinct.contains(Type.ANY)) {
      return Type.ANY;
    }
    return distinct.size() == 1 ? distinct.iterator().next() : bounded(new Type.Union(distinct));
  }

  /** Only the checker writes a collection as a constant, for metadata. */
  static Type of(RegoValue constant) {
    return constant instanceof RegoCollection ? Type.ANY : new Type.Scalar(constant.kind());
  }

  static Type object(Type key, Type value) {
    return bounded(new Type.ObjectOf(Map.of(), new Type.Entry(key, value)));
  }

  static Collection<Type> alternatives(Type type) {
    return type instanceof Type.Union union ? union.alternatives() : List.of(type);
  }

  /** Returns whether a value of one type may equal a value of the other. */
  static boolean overlap(@Nullable Type a, @Nullable Type b) {
    if (a == null || b == null) {
      return false;
    } else if (a instanceof Type.Any || b instanceof Type.Any) {
      return true;
    } else if (a instanceof Type.Union union) {
      return union.alternatives().stream().anyMatch(alternative -> overlap(alternative, b));
    } else if (b instanceof Type.Union) {
      return overlap(b, a);
    } else if (a instanceof Type.ArrayOf x && b instanceof Type.ArrayOf y) {
      return IntStream.range(0, Math.max(x.first().size(), y.first().size()))
              .allMatch(i -> overlap(x.at(i), y.at(i)))
          && (x.rest() == null || y.rest() == null || overlap(x.rest(), y.rest()));
    } else if (a instanceof Type.ObjectOf x && b instanceof Type.ObjectOf y) {
      return Stream.concat(x.fields().keySet().stream(), y.fields().keySet().stream())
              .distinct()
              .allMatch(key -> overlap(select(x, key), select(y, key)))
          && (x.rest() == null || y.rest() == null || overlap(x.rest().value(), y.rest().value()));
    } else if (a instanceof Type.SetOf x && b instanceof Type.SetOf y) {
      return overlap(x.member(), y.member());
    }
    return a.equals(b);
  }

  /** Returns the type of {@code value[key]} for a scalar key, or null if that cannot be defined. */
  static @Nullable Type select(Type type, RegoValue key) {
    return across(type, alternative -> selectInOne(alternative, key));
  }

  private static @Nullable Type selectInOne(Type type, RegoValue key) {
    Type keyType = of(key);
    if (type instanceof Type.ArrayOf array && key instanceof RegoNumber) {
      double index = Double.parseDouble(key.toJson());
      return index >= 0 && index == Math.rint(index) ? array.at((int) index) : array.rest();
    } else if (type instanceof Type.ObjectOf object) {
      Type.Entry rest = object.rest();
      return object
          .fields()
          .getOrDefault(key, rest != null && overlap(rest.key(), keyType) ? rest.value() : null);
    }
    return type instanceof Type.SetOf set && overlap(set.member(), keyType) ? keyType : null;
  }

  /** Returns the type of a collection's keys, or null if the type is no collection. */
  static @Nullable Type keyOf(Type type) {
    return across(type, Types::keyOfOne);
  }

  private static @Nullable Type keyOfOne(Type type) {
    if (type instanceof Type.ObjectOf object) {
      List<Type> keys = new ArrayList<>();
      object.fields().keySet().forEach(key -> keys.add(of(key)));
      if (object.rest() != null) {
        keys.add(object.rest().key());
      }
      return union(keys);
    } else if (type instanceof Type.SetOf set) {
      return set.member();
    }
    return type instanceof Type.ArrayOf ? Type.NUMBER : null;
  }

  /** Returns the type of a collection's values, or null if the type is no collection. */
  static @Nullable Type valueOf(Type type) {
    return across(type, one -> one instanceof Type.Scalar ? null : union(values(one)));
  }

  private static List<Type> values(Type type) {
    if (type instanceof Type.ArrayOf array) {
      return array.rest() == null
          ? array.first()
          : Terms.concat(array.first(), List.of(array.rest()));
    } else if (type instanceof Type.ObjectOf object) {
      List<Type> values = new ArrayList<>(object.fields().values());
      if (object.rest() != null) {
        values.add(object.rest().value());
      }
      return values;
    }
    return type instanceof Type.SetOf set ? List.of(set.member()) : List.of();
  }

  /** Looks into each alternative, and joins what is found. */
  private static @Nullable Type across(Type type, Function<Type, @Nullable Type> look) {
    if (type instanceof Type.Any) {
      return type;
    }
    List<Type> found = new ArrayList<>();
    for (Type alternative : alternatives(type)) {
      Type seen = look.apply(alternative);
      if (seen != null) {
        found.add(seen);
      }
    }
    return found.isEmpty() ? null : union(found);
  }

  /** Returns the kinds that a value of a type may have. */
  public static Set<Value.Kind> kinds(Type type) {
    if (type instanceof Type.Union union) {
      Set<Value.Kind> kinds = EnumSet.noneOf(Value.Kind.class);
      union.alternatives().forEach(each -> kinds.addAll(kinds(each)));
      return kinds;
    } else if (type instanceof Type.Scalar scalar) {
      return EnumSet.of(scalar.kind());
    } else if (type instanceof Type.ArrayOf) {
      return EnumSet.of(Value.Kind.ARRAY);
    } else if (type instanceof Type.ObjectOf) {
      return EnumSet.of(Value.Kind.OBJECT);
    }
    return type instanceof Type.SetOf
        ? EnumSet.of(Value.Kind.SET)
        : EnumSet.allOf(Value.Kind.class);
  }
}
