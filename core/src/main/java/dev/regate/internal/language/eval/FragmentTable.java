package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.text.Fragments;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Finds the patterns that a text may match. Each way in which one matches is filed under the rarest
 * of its {@link Fragments}, and one pass over the text finds all the fragments in it.
 */
final class FragmentTable implements PositionTable {
  private final SubstringSearch<int[]> search;

  private FragmentTable(SubstringSearch<int[]> search) {
    this.search = search;
  }

  /** Takes texts of which each gives one fragment. */
  static FragmentTable ofTexts(Map<String, int[]> held, UnaryOperator<String> fragmentOf) {
    return of(held, text -> List.of(List.of(fragmentOf.apply(text))));
  }

  static FragmentTable of(Map<String, int[]> held, Function<String, List<List<String>>> waysOf) {
    List<Map.Entry<List<String>, int[]>> patterns = new ArrayList<>();
    Map<String, Integer> uses = new HashMap<>();
    held.forEach(
        (pattern, positions) -> {
          for (List<String> way : waysOf.apply(pattern)) {
            List<String> fragments = way.stream().map(Fragments::fold).toList();
            fragments.forEach(fragment -> uses.merge(fragment, positions.length, Integer::sum));
            patterns.add(Map.entry(fragments, positions));
          }
        });
    Comparator<String> rarestThenLongest =
        Comparator.<String>comparingInt(fragment -> uses.getOrDefault(fragment, 0))
            .thenComparingInt(fragment -> -fragment.length());
    SortedMap<String, List<int[]>> filed = new TreeMap<>();
    for (Map.Entry<List<String>, int[]> pattern : patterns) {
      filed
          .computeIfAbsent(
              Collections.min(pattern.getKey(), rarestThenLongest), absent -> new ArrayList<>(1))
          .add(pattern.getValue());
    }
    return new FragmentTable(
        new SubstringSearch<>(
            List.copyOf(filed.keySet()), filed.values().stream().map(Positions::union).toList()));
  }

  /** {@code strings.any_prefix_match} takes several texts in the place of either operand. */
  static List<RegoValue> texts(RegoValue value) {
    return value instanceof RegoSequence several ? several.elements() : List.of(value);
  }

  @Override
  public void find(RegoValue key, Positions found) {
    if (key instanceof RegoString) {
      search.find(key.asString(), found);
    } else if (key instanceof RegoSequence several) {
      for (int i = 0; i < several.size(); i++) {
        if (several.valueAt(i) instanceof RegoString text) {
          search.find(text.asString(), found);
        }
      }
    }
  }
}
