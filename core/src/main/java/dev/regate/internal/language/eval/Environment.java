package dev.regate.internal.language.eval;

import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What rules see and have computed so far. Each {@code with} makes a new one. */
final class Environment {
  /** Marks a rule that ran and had no value. Compared by identity. */
  static final RegoValue UNDEFINED = RegoString.of("undefined");

  /** Values are kept in pages, so that a decision pays nothing for the rules that it skips. */
  private static final int PAGE = 8;

  /** The environment to go back to when a {@code with} ends. */
  final @Nullable Environment outer;

  @Nullable RegoValue input;
  RegoValue data;

  /** The documents whose rules a {@code with} has put out of action. */
  Set<Document> replaced = Set.of();

  /** The paths under {@code data} that a {@code with} has replaced. */
  List<List<RegoValue>> replacedPaths = List.of();

  Map<Callee, Callee> substitutes = Map.of();

  private @Nullable RegoValue @Nullable [] firstPage;
  private @Nullable RegoValue @Nullable [] @Nullable [] laterPages;
  private @Nullable Map<Document, Document.Entries> entries;

  Environment(@Nullable RegoValue input, RegoValue data) {
    this.outer = null;
    this.input = input;
    this.data = data;
  }

  /** Sees what the outer environment sees, with nothing computed yet. */
  Environment(Environment outer) {
    this.outer = outer;
    this.input = outer.input;
    this.data = outer.data;
    this.replaced = outer.replaced;
    this.replacedPaths = outer.replacedPaths;
    this.substitutes = outer.substitutes;
  }

  /** Returns whether a {@code with} has replaced this path under {@code data}, or one above it. */
  boolean replaces(RegoValue... path) {
    for (int i = 0; i < replacedPaths.size(); i++) {
      List<RegoValue> target = replacedPaths.get(i);
      if (target.size() <= path.length
          && target.equals(Arrays.asList(path).subList(0, target.size()))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns whether no {@code with} has changed the data, which may then hold parts of a request.
   */
  @SuppressWarnings(
      "ReferenceEquality") // Data is immutable, so the same instance is the same data.
  boolean hasLastingData() {
    return outer == null || (data == outer.data && outer.hasLastingData());
  }

  @Nullable RegoValue known(int id) {
    @Nullable RegoValue[] page = page(id / PAGE);
    return page == null ? null : page[id % PAGE];
  }

  private @Nullable RegoValue @Nullable [] page(int number) {
    if (number == 0) {
      return firstPage;
    }
    return laterPages == null || number >= laterPages.length ? null : laterPages[number];
  }

  void remember(int id, RegoValue value) {
    int number = id / PAGE;
    @Nullable RegoValue[] page = page(number);
    if (page == null) {
      page = new RegoValue[PAGE];
      addPage(number, page);
    }
    page[id % PAGE] = value;
  }

  private void addPage(int number, @Nullable RegoValue[] page) {
    if (number == 0) {
      firstPage = page;
      return;
    } else if (laterPages == null) {
      laterPages = new RegoValue[number + 1][];
    } else if (number >= laterPages.length) {
      laterPages = Arrays.copyOf(laterPages, 2 * number);
    }
    laterPages[number] = page;
  }

  Map<Document, Document.Entries> entries() {
    if (entries == null) {
      entries = new HashMap<>();
    }
    return entries;
  }
}
