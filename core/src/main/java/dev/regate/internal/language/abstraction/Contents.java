package dev.regate.internal.language.abstraction;

import dev.regate.Value;
import dev.regate.internal.language.abstraction.AbstractValue.AtLeast;
import dev.regate.internal.language.abstraction.AbstractValue.Elements;
import dev.regate.internal.language.abstraction.AbstractValue.Entries;
import dev.regate.internal.language.abstraction.AbstractValue.Entry;
import dev.regate.internal.language.abstraction.AbstractValue.Fields;
import dev.regate.internal.language.abstraction.AbstractValue.Known;
import dev.regate.internal.language.abstraction.AbstractValue.Opaque;
import dev.regate.internal.language.abstraction.AbstractValue.Text;
import dev.regate.internal.language.builtin.collection.BaseKeys;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads and patches the contents of abstract collections. */
public final class Contents {
  private Contents() {}

  /** Returns {@code collection[key]}. */
  public static ValueSet lookup(ValueSet collection, ValueSet key) {
    if (collection.values().size() == 1 && collection.choice().isEmpty() && key.exact() != null) {
      return lookup(collection.values().get(0), key.values().get(0)).onlyIf(collection.defined());
    }
    return collection.map(from -> key.map(at -> lookup(from, at)));
  }

  /** As {@link #lookup}, in base data, where {@code "1"} and {@code 1} are one key. */
  static ValueSet stored(ValueSet collection, ValueSet key) {
    return collection.map(from -> key.map(at -> stored(from, at)));
  }

  private static ValueSet stored(AbstractValue from, AbstractValue key) {
    if (from instanceof Known known) {
      return key instanceof Known at
          ? ValueSet.of(BaseKeys.lookup(known.value(), at.value()))
          : anyValue(from, key);
    }
    return from instanceof Fields && key.kind() == Value.Kind.STRING
        ? lookup(from, key)
        : ValueSet.anything(References.union(from.references(), key.references()));
  }

  private static ValueSet lookup(AbstractValue from, AbstractValue key) {
    if (from.kind() == Value.Kind.SET && !(from instanceof Known && key instanceof Known)) {
      return ValueSet.of(key).onlyIf(Equality.member(ValueSet.of(key), from));
    }
    if (!(key instanceof Known known)) {
      return anyValue(from, key);
    }
    RegoValue at = known.value();
    if (from instanceof Known whole) {
      return ValueSet.of(whole.value().get(at));
    } else if (from instanceof Opaque opaque) {
      return ValueSet.perhaps(opaque.child(at));
    } else if (from instanceof Fields fields) {
      ValueSet named = fields.named().get(at);
      return named == null ? beyond(fields.rest(), at) : named;
    } else if (from instanceof Elements array) {
      if (!(at instanceof RegoNumber index && index.isPlainLong() && index.longValue() >= 0)) {
        return ValueSet.UNDEFINED;
      }
      return index.longValue() < array.first().size()
          ? array.first().get((int) index.longValue())
          : beyond(array.rest(), at);
    }
    return anyValue(from, key);
  }

  private static ValueSet beyond(@Nullable Opaque rest, RegoValue key) {
    return rest == null ? ValueSet.UNDEFINED : ValueSet.perhaps(rest.child(key));
  }

  private static ValueSet anyValue(AbstractValue from, AbstractValue key) {
    Set<String> choice = key.references();
    if (from instanceof Known known
        && known.value() instanceof RegoCollection collection
        && collection.size() > ValueSet.MOST_VALUES) {
      return ValueSet.anything(choice);
    }
    ValueSet any = ValueSet.UNDEFINED;
    for (Entry entry : entries(from)) {
      // In base data, a key finds the entry of a key of another type.
      boolean mayBeCoerced = entry.key().exact() instanceof RegoNumber || !(key instanceof Text);
      if (!Equality.of(ValueSet.of(key), entry.key()).isFalse() || mayBeCoerced) {
        any = any.union(entry.value().onlyIf(entry.occurs()), choice);
      }
    }
    return any;
  }

  /** Returns the entries, which are in the order of a scan if all of them are sure to occur. */
  static List<Entry> entries(AbstractValue from) {
    if (from instanceof Entries some) {
      return some.entries();
    } else if (from instanceof Known known && known.value() instanceof RegoCollection collection) {
      return new AbstractList<>() {
        @Override
        public Entry get(int i) {
          return new Entry(
              ValueSet.of(collection.keyAt(i)), ValueSet.of(collection.valueAt(i)), Truth.TRUE);
        }

        @Override
        public int size() {
          return collection.size();
        }
      };
    }
    List<Entry> entries = new ArrayList<>();
    Opaque rest = from instanceof Opaque opaque ? opaque : null;
    if (from instanceof Elements array) {
      for (ValueSet element : array.first()) {
        entries.add(new Entry(ValueSet.of(RegoNumber.of(entries.size())), element, Truth.TRUE));
      }
      rest = array.rest();
    } else if (from instanceof Fields fields) {
      fields.named().forEach((key, value) -> addField(entries, key, value));
      rest = fields.rest();
    }
    if (rest != null) {
      Set<String> references = rest.references();
      AbstractValue key =
          from instanceof Elements
              ? new AtLeast(entries.size(), references)
              : Opaque.from(references);
      entries.add(
          new Entry(ValueSet.of(key), ValueSet.of(rest.child(null)), Truth.anyNumber(references)));
    }
    return entries;
  }

  private static void addField(List<Entry> entries, RegoValue key, ValueSet value) {
    if (!value.isUndefined()) {
      entries.add(new Entry(ValueSet.of(key), value.present(), value.defined()));
    }
  }

  static Truth isCollection(AbstractValue value) {
    Value.Kind kind = value.kind();
    return kind == null
        ? Truth.maybe(value.references())
        : Truth.of(kind == Value.Kind.ARRAY || kind == Value.Kind.OBJECT || kind == Value.Kind.SET);
  }

  /** Returns the size of what is sure to be a collection. */
  static AbstractValue size(AbstractValue collection) {
    if (collection instanceof Known known) {
      return new Known(RegoNumber.of(((RegoCollection) known.value()).size()));
    }
    int least = 0;
    Truth more = Truth.FALSE;
    for (Entry entry : entries(collection)) {
      if (entry.occurs().isTrue()) {
        least++;
      } else {
        more = more.or(entry.occurs());
      }
    }
    return more.isFalse() ? new Known(RegoNumber.of(least)) : new AtLeast(least, more.references());
  }

  /** Returns a document as a {@code with} leaves it. */
  static ValueSet patch(ValueSet document, List<RegoValue> path, ValueSet value) {
    if (path.isEmpty()) {
      return value;
    }
    return document
        .orElse(ValueSet.of(RegoObject.empty()))
        .map(
            before -> {
              Fields fields = asFields(before);
              RegoValue key = path.get(0);
              SortedMap<RegoValue, ValueSet> named = new TreeMap<>(fields.named());
              named.put(
                  key, patch(lookup(fields, new Known(key)), path.subList(1, path.size()), value));
              return ValueSet.of(Fields.of(named, fields.rest()));
            });
  }

  /** What is no object counts as an empty one. */
  static Fields asFields(AbstractValue value) {
    if (value instanceof Fields fields) {
      return fields;
    }
    SortedMap<RegoValue, ValueSet> named = new TreeMap<>();
    if (value instanceof Known known && known.value() instanceof RegoObject object) {
      for (int i = 0; i < object.size(); i++) {
        named.put(object.keyAt(i), ValueSet.of(object.valueAt(i)));
      }
    } else if (value instanceof Opaque opaque) {
      return new Fields(named, opaque);
    } else if (value.kind() == Value.Kind.OBJECT) {
      return new Fields(named, Opaque.from(value.references()));
    }
    return new Fields(named, null);
  }
}
