package dev.regate.spring.internal.method;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;

/** Chooses how a result is filtered by its declared type, so that a misfit is found at startup. */
final class ResultFilters {
  private ResultFilters() {}

  /** Throws {@link IllegalArgumentException} with the reason, if the type cannot be filtered. */
  static ResultFilter of(ResolvableType declared) {
    Class<?> type = declared.toClass();
    if (type.isArray()) {
      return ResultFilters::array;
    } else if (type == Stream.class) {
      return (result, filter) -> stream((Stream<?>) result, filter);
    } else if (type == Optional.class) {
      BiFunction<Object, ElementFilter, Optional<Object>> content =
          ofContent(declared.getGeneric(0));
      return (result, filter) ->
          ((Optional<?>) result).flatMap(value -> content.apply(value, filter));
    } else if (Future.class == type
        || CompletionStage.class == type
        || CompletableFuture.class == type) {
      ResultFilter content = of(declared.getGeneric(0));
      return (result, filter) ->
          result instanceof CompletionStage<?> stage
                  && (type != Future.class || stage instanceof CompletableFuture)
              ? stage.<@Nullable Object>thenApply(value -> content.applyUnlessNull(value, filter))
              : new FilteredFuture((Future<?>) result, content, filter);
    } else if (Iterable.class.isAssignableFrom(type)
        && Stream.of(ArrayList.class, LinkedHashSet.class, TreeSet.class)
            .anyMatch(type::isAssignableFrom)) {
      return (result, filter) -> collection((Iterable<?>) result, type, filter);
    }
    throw new IllegalArgumentException(whyNot(type));
  }

  /** Returns the filter of what an {@code Optional} or a {@code Mono} holds: elements, or one. */
  static BiFunction<Object, ElementFilter, Optional<Object>> ofContent(ResolvableType declared) {
    if (holdsElements(declared.toClass())) {
      ResultFilter content = of(declared);
      return (value, filter) -> Optional.of(content.apply(value, filter));
    }
    return (value, filter) -> {
      if (holdsElements(value.getClass())) {
        throw new IllegalStateException(
            "a method with @RegatePostFilter returned a "
                + value.getClass().getName()
                + " where one element is declared. Declare the collection in the"
                + " method's return type, so that each element is checked");
      }
      return filter.keep(listOf(List.of(value))).isEmpty() ? Optional.empty() : Optional.of(value);
    };
  }

  /** Judged as one element, such a value would pass a rule that denies by an element's field. */
  static boolean holdsElements(Class<?> type) {
    return type.isArray()
        || Pending.is(type)
        || MethodInput.isHttpEntity(type)
        || Stream.of(Iterable.class, Iterator.class, Map.class, Optional.class)
            .anyMatch(container -> container.isAssignableFrom(type));
  }

  private static String whyNot(Class<?> type) {
    String name = "a " + type.getName();
    if (type.getName().matches("org\\.springframework\\.data\\.domain\\.(Page|Slice|Window).*")) {
      return name
          + " would still count the hidden elements: use @RegateRowFilter, which filters in the query";
    } else if (Map.class.isAssignableFrom(type)) {
      return name + " has keys and values, and either may be the element: return a list";
    } else if (MethodInput.isHttpEntity(type)) {
      return name + " may describe the hidden elements in its headers: return its body";
    }
    return name
        + " is not a list, a set, an array, a Stream, an Optional, a Mono, a Flux or a future of a collection";
  }

  static List<@Nullable Object> listOf(Iterable<?> elements) {
    List<@Nullable Object> list = new ArrayList<>();
    elements.forEach(list::add);
    return list;
  }

  private static Object array(Object array, ElementFilter filter) {
    List<@Nullable Object> elements = new ArrayList<>();
    for (int i = 0; i < Array.getLength(array); i++) {
      elements.add(Array.get(array, i));
    }
    List<@Nullable Object> kept = filter.keep(elements);
    Object copy = Array.newInstance(array.getClass().getComponentType(), kept.size());
    for (int i = 0; i < kept.size(); i++) {
      Array.set(copy, i, kept.get(i));
    }
    return copy;
  }

  @SuppressWarnings("unchecked") // The comparator gets only the elements of its own set.
  private static Object collection(Iterable<?> elements, Class<?> declared, ElementFilter filter) {
    List<@Nullable Object> kept = filter.keep(listOf(elements));
    if (elements instanceof SortedSet<?> sorted && declared.isAssignableFrom(TreeSet.class)) {
      var copy = new TreeSet<Object>((Comparator<Object>) sorted.comparator());
      copy.addAll(kept);
      return copy;
    }
    return elements instanceof Set && declared.isAssignableFrom(LinkedHashSet.class)
        ? new LinkedHashSet<>(kept)
        : kept;
  }

  /** Stays lazy, since a stream may be a cursor over more rows than fit in memory. */
  private static Stream<?> stream(Stream<?> source, ElementFilter filter) {
    Iterator<?> rest = source.iterator();
    var batches =
        new Spliterators.AbstractSpliterator<List<@Nullable Object>>(
            Long.MAX_VALUE, Spliterator.ORDERED) {
          @Override
          public boolean tryAdvance(Consumer<? super List<@Nullable Object>> action) {
            List<@Nullable Object> batch = new ArrayList<>();
            while (batch.size() < ElementFilter.BATCH_SIZE && rest.hasNext()) {
              batch.add(rest.next());
            }
            if (!batch.isEmpty()) {
              action.accept(filter.keep(batch));
            }
            return !batch.isEmpty();
          }
        };
    return StreamSupport.stream(batches, false).flatMap(List::stream).onClose(source::close);
  }
}
