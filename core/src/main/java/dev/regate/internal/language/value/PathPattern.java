package dev.regate.internal.language.value;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A path in a document, some of whose steps may be any key, as in {@code tenants[_].rows}.
 *
 * @param steps keys of objects and indexes of arrays, or nothing for any
 */
public record PathPattern(List<Optional<String>> steps) {
  public static final PathPattern ROOT = new PathPattern(List.of());

  public PathPattern then(Optional<String> step) {
    return new PathPattern(Stream.concat(steps.stream(), Stream.of(step)).toList());
  }

  public boolean isOnePath() {
    return steps.stream().allMatch(Optional::isPresent);
  }

  /**
   * Gives the {@linkplain Segment segments} of each collection at this path that has so many
   * entries. It makes no edited array flat on its way.
   *
   * @param edited the path of an {@link Edit}; only what lies along or below it is visited
   */
  public void forEachSegment(
      RegoObject root, List<String> edited, int fewestEntries, Consumer<RegoCollection> action) {
    for (int i = 0; i < Math.min(steps.size(), edited.size()); i++) {
      if (!steps.get(i).orElse(edited.get(i)).equals(edited.get(i))) {
        return;
      }
    }
    visit(root, 0, edited, fewestEntries, action);
  }

  private void visit(
      Object stored, int depth, List<String> edited, int fewest, Consumer<RegoCollection> action) {
    EntryTree entries = Edit.entriesOf(stored);
    if (entries == null) {
      return;
    } else if (depth == steps.size()) {
      if (entries.size() >= fewest) {
        Segment.of(stored).forEachClosed(action);
      }
      return;
    }
    int from = 0;
    int to = entries.size();
    String step = depth < edited.size() ? edited.get(depth) : steps.get(depth).orElse(null);
    if (step != null) {
      boolean appended = step.equals("-") && !(stored instanceof RegoObject);
      from = appended ? to - 1 : Edit.position(stored, entries, step);
      to = from + 1;
    }
    for (int i = Math.max(0, from); i < to; i++) {
      visit(entries.at(i).value(), depth + 1, edited, fewest, action);
    }
  }
}
