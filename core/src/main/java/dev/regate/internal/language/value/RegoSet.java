package dev.regate.internal.language.value;

import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** A set, kept sorted. */
public final class RegoSet extends RegoSequence {
  public static final RegoSet EMPTY = of();

  private static final int MOST_INSERTED = 32;

  // Racy but safe: the elements are a final field of it.
  private @Nullable Keys index;

  private RegoSet(RegoValue[] sortedDistinct) {
    super(sortedDistinct);
  }

  /** Sorts the array and takes it over: the caller must not use it afterwards. */
  public static RegoSet of(RegoValue... elements) {
    int distinct = sortDistinct(elements, elements.length);
    return new RegoSet(distinct == elements.length ? elements : Arrays.copyOf(elements, distinct));
  }

  /** Sorts the first elements and drops their repeats, in place. Returns how many are left. */
  public static int sortDistinct(RegoValue[] elements, int count) {
    if (count <= MOST_INSERTED) {
      return insertDistinct(elements, count);
    }
    Arrays.sort(elements, 0, count);
    int distinct = 1;
    for (int i = 1; i < count; i++) {
      if (!elements[i].equals(elements[distinct - 1])) {
        elements[distinct++] = elements[i];
      }
    }
    return distinct;
  }

  /** Finds the repeats as it sorts, where a second pass would compare each element again. */
  private static int insertDistinct(RegoValue[] elements, int count) {
    int distinct = Math.min(count, 1);
    for (int i = 1; i < count; i++) {
      RegoValue element = elements[i];
      int order = element.compareTo(elements[distinct - 1]);
      if (order > 0) {
        elements[distinct++] = element;
      } else if (order < 0) {
        int place = ~Arrays.binarySearch(elements, 0, distinct - 1, element);
        if (place >= 0) {
          System.arraycopy(elements, place, elements, place + 1, distinct++ - place);
          elements[place] = element;
        }
      }
    }
    return distinct;
  }

  /** Takes the array over. Its elements must be sorted and distinct. */
  public static RegoSet ofSorted(RegoValue[] elements) {
    return new RegoSet(elements);
  }

  public static RegoSet copyOf(Collection<? extends RegoValue> elements) {
    return of(elements.toArray(new RegoValue[0]));
  }

  @Override
  public @Nullable RegoValue get(RegoValue key) {
    int position = positionOf(key);
    return position < 0 ? null : elements[position];
  }

  /** Returns an element's position, or a negative number. */
  public int positionOf(RegoValue element) {
    if (elements.length <= Keys.SCAN_LIMIT) {
      return Keys.scan(elements, element);
    }
    Keys known = index;
    if (known == null) {
      known = new Keys(elements);
      index = known;
    }
    return known.find(element);
  }

  @Override
  public boolean contains(RegoValue value) {
    return get(value) != null;
  }

  @Override
  public RegoValue keyAt(int position) {
    return elements[position];
  }

  @Override
  public Kind kind() {
    return Kind.SET;
  }
}
