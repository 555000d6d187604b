package dev.regate.internal.language.value.host;

import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A map, record, bean or entity, read field by field. A field is read once, and one that cannot be
 * read throws {@link UnreadableObject}.
 */
public final class ObjectView extends LazyObject {
  /** Stands for a field that has turned out to be undefined. Told by identity. */
  private static final RegoValue UNDEFINED = RegoString.of("");

  private static final int FEW = 4;

  private final JavaMapping mapping;
  private final int maxDepth;

  // Both are null once the view is sealed.
  private @Nullable Object source;
  private @Nullable Fields fields;

  /** The view that reads for this one, if any, until this one is sealed. */
  private @Nullable ObjectView lender;

  /** Of a sealed view, or null if it does not know them. */
  private @Nullable Set<String> sealedNames;

  private Map<String, String> sealedJavaNames = Map.of();

  // What has been read: names and values by turns, and then the rest.
  private @Nullable Object @Nullable [] few;
  private @Nullable Map<String, RegoValue> many;

  ObjectView(Object source, Fields fields, JavaMapping mapping, int maxDepth) {
    this.source = source;
    this.fields = fields;
    this.mapping = mapping;
    this.maxDepth = maxDepth;
  }

  /**
   * Returns an equal value that can be sealed while the given one stays open. A field is read once
   * for all who borrow it.
   */
  public static RegoValue borrow(RegoValue value) {
    if (value instanceof ObjectView view && view.source != null && view.fields != null) {
      var borrowed = new ObjectView(view.source, view.fields, view.mapping, view.maxDepth);
      borrowed.lender = view;
      return borrowed;
    } else if (value instanceof RegoArray array) {
      RegoValue[] elements = array.elements().toArray(new RegoValue[0]);
      Arrays.setAll(elements, i -> borrow(elements[i]));
      return RegoArray.of(elements);
    }
    return value;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // UNDEFINED equals the empty string.
  protected @Nullable RegoValue lookup(String name) {
    RegoValue value = known(name);
    if (value == null) {
      value = read(name);
      keep(name, value);
    }
    return value == UNDEFINED ? null : value;
  }

  private RegoValue read(String name) {
    Fields open = fields;
    if (open == null) {
      if (sealedNames != null && !sealedNames.contains(name)) {
        return UNDEFINED;
      }
      throw new UnreadableObject(name + " was not read during the decision");
    } else if (lender != null) {
      String renamed = javaNames(open).get(name);
      if (renamed != null) {
        return shared(renamed);
      }
      RegoValue lent = lender.lookup(name);
      return lent == null ? UNDEFINED : borrow(lent);
    }
    try {
      if (!open.isPlain() && ReadAhead.isOn()) {
        throw ReadAhead.refusal();
      }
      Object field = open.get(name);
      if (field == Fields.ABSENT) {
        String renamed = javaNames(open).get(name);
        if (renamed != null) {
          return shared(renamed);
        }
        field = byFallbackName(open, name);
      }
      if (!(field instanceof String)
          && ReadAhead.isOn()
          && field != Fields.ABSENT
          && !new Sealing(() -> {}).isAtHand(field, mapping, maxDepth)) {
        throw ReadAhead.refusal();
      }
      return convert(field);
    } catch (InputInterruption e) {
      throw e;
    } catch (Exception e) {
      throw new UnreadableObject(
          "cannot read " + RegoString.of(name) + " of " + owner(open) + ": ", e);
    }
  }

  private RegoValue convert(@Nullable Object field) throws Exception {
    Object object = field instanceof BoundProperty property ? property.write(maxDepth) : field;
    return object == Fields.ABSENT ? UNDEFINED : mapping.read(object, maxDepth);
  }

  /** Both names of a property have one value, so that what is read by one is known by the other. */
  private RegoValue shared(String jsonName) {
    return Objects.requireNonNullElse(lookup(jsonName), UNDEFINED);
  }

  /** Returns the JSON names of a sealed view's renamed properties, by their Java names. */
  public Map<String, String> javaNames() {
    return sealedJavaNames;
  }

  private Map<String, String> javaNames(Fields open) {
    if (open instanceof WrittenFields written) {
      // It may unite several beans, and one's Java name may be another's JSON name.
      Map<String, String> all = new HashMap<>();
      open.beans().forEach(it -> mapping.javaNames(it.getClass()).forEach(all::putIfAbsent));
      all.keySet().removeAll(written.members().keySet());
      return all;
    }
    List<Object> beans = open.beans();
    return beans.isEmpty() ? Map.of() : mapping.javaNames(beans.get(0).getClass());
  }

  /** Finds a property by a name that only the fallback mapping gives it. */
  private @Nullable Object byFallbackName(Fields open, String name) throws Exception {
    JavaMapping fallback = mapping.fallback();
    if (fallback != null) {
      for (Object bean : open.beans()) {
        Fields others = fallback.fieldsOf(bean, maxDepth + 1);
        Object field = others == null ? Fields.ABSENT : others.get(name);
        if (field != Fields.ABSENT) {
          return field;
        }
      }
    }
    return Fields.ABSENT;
  }

  private String owner(Fields open) {
    List<Object> beans = open.beans();
    return "a "
        + Objects.requireNonNull(beans.isEmpty() ? source : beans.get(0)).getClass().getName();
  }

  @Override
  public Collection<String> names() {
    Fields open = fields;
    if (open == null) {
      if (sealedNames == null) {
        throw new UnreadableObject("the object was not read during the decision");
      }
      return sealedNames;
    }
    try {
      if (!open.isPlain() && ReadAhead.isOn()) {
        throw ReadAhead.refusal();
      }
      return open.names();
    } catch (InputInterruption e) {
      throw e;
    } catch (RuntimeException e) {
      throw new UnreadableObject("cannot list the fields of " + owner(open) + ": ", e);
    }
  }

  private @Nullable RegoValue known(String name) {
    @Nullable Object[] pairs = few;
    for (int i = 0; pairs != null && i < pairs.length && pairs[i] != null; i += 2) {
      if (name.equals(pairs[i])) {
        return (RegoValue) pairs[i + 1];
      }
    }
    return many == null ? null : many.get(name);
  }

  private void keep(String name, RegoValue value) {
    if (few == null) {
      few = new Object[2 * FEW];
    }
    for (int i = 0; i < few.length; i += 2) {
      if (few[i] == null) {
        few[i] = name;
        few[i + 1] = value;
        return;
      }
    }
    if (many == null) {
      many = new HashMap<>();
    }
    many.put(name, value);
  }

  private void forEachKnown(BiConsumer<String, RegoValue> action) {
    for (int i = 0; few != null && i < few.length; i += 2) {
      if (few[i] instanceof String name && few[i + 1] instanceof RegoValue value) {
        action.accept(name, value);
      }
    }
    if (many != null) {
      many.forEach(action);
    }
  }

  /** Returns the values of the fields that have been read. */
  public List<RegoValue> valuesRead() {
    List<RegoValue> values = new ArrayList<>();
    forEachKnown((name, value) -> values.add(value));
    return values;
  }

  /**
   * Lets go of the Java objects behind a view or an array, so that it can outlive the call. The
   * rest of plain maps and records is read first. Any other unread field throws from now on.
   *
   * @param lastReads runs before any field is lost, and can still read them all
   */
  public static void seal(RegoValue value, Runnable lastReads) {
    new Sealing(lastReads).seal(value);
  }

  /** Returns the names of the fields that sealing would keep now. */
  public List<String> namesAtHand() {
    Fields open = fields;
    if (open != null && open.isPlain()) {
      Sealing sealing = new Sealing(() -> {});
      names().forEach(name -> readIfAtHand(open, name, sealing));
    }
    List<String> names = new ArrayList<>();
    forEachKnown((name, value) -> names.add(name));
    return names;
  }

  /** Returns the names that a sealed view holds. */
  public Set<String> namesKept() {
    return sealedNames == null ? Set.of() : sealedNames;
  }

  void sealWithin(Sealing sealing) {
    Object object = source;
    Fields open = fields;
    if (object == null || open == null) {
      return;
    }
    boolean first = sealing.enter(object);
    sealedNames = namesToKeep(open);
    if (first && sealedNames != null && open.isPlain()) {
      open.names().forEach(name -> readIfAtHand(open, name, sealing));
    }
    if (sealedNames == null || sealedNames.stream().anyMatch(name -> known(name) == null)) {
      sealing.allowLastReads();
      sealedNames = namesToKeep(open);
    }
    source = null;
    fields = null;
    lender = null;
    valuesRead().forEach(sealing::seal);
    if (first) {
      sealing.leave(object);
    }
  }

  /** Has the properties' other names too, lest a shadow policy take an unread one for undefined. */
  private @Nullable Set<String> namesToKeep(Fields open) {
    try {
      sealedJavaNames = javaNames(open);
      Collection<String> own = open.namesAtHand();
      if (own == null) {
        return null;
      }
      Set<String> names = new LinkedHashSet<>(own);
      forEachKnown((name, value) -> names.add(name));
      names.addAll(sealedJavaNames.keySet());
      JavaMapping fallback = mapping.fallback();
      if (fallback != null) {
        open.beans()
            .forEach(bean -> names.addAll(fallback.formOf(bean.getClass()).properties().keySet()));
      }
      return names;
    } catch (RuntimeException unlisted) {
      return null;
    }
  }

  private void readIfAtHand(Fields open, String name, Sealing sealing) {
    try {
      if (known(name) == null) {
        Object field = open.get(name);
        if (sealing.isAtHand(field, mapping, maxDepth)) {
          keep(name, lender == null ? convert(field) : read(name));
        }
      }
    } catch (Exception unreadable) {
      // The decision has not needed it, and the log lists it as unread.
    }
  }
}
