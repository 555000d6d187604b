package dev.regate.internal.language.builtin.text;

import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.value.RegoBoolean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a regex occurs in a text, with one table lookup for each character. It builds a
 * state when a text first needs it, up to a budget, and allocates nothing after that. Thread-safe.
 */
final class LazyDfa {
  private static final int CHARS_PER_TICK = 1024;

  /** What a state weighs beside its table and its nodes, in words of four bytes. */
  private static final int STATE_OVERHEAD = 40;

  /** What stands on one side of a place in the text. */
  private enum Side {
    EDGE,
    NEWLINE,
    WORD,
    OTHER;

    static Side of(int c) {
      if (c == '\n') {
        return NEWLINE;
      }
      return c == '_' || (c < RegexNode.NON_ASCII && Character.isLetterOrDigit(c)) ? WORD : OTHER;
    }
  }

  /** The nodes that the last character has led to, and what it was. */
  private record Place(BitSet nodes, Side last) {}

  // States are numbered. The first few end the search, and 0 marks a step that is not yet known.
  private static final int FOUND = 1;
  private static final int ABSENT = 2;
  private static final int UNKNOWN = 3;
  private static final int START = 4;

  private final Nfa nfa;
  private final boolean anchored;
  private final boolean asciiOnly;

  /** Characters that the regex cannot tell apart share a column. The last is for the text's end. */
  private final byte[] columns = new byte[RegexNode.NON_ASCII + 1];

  private final int endColumn;

  /**
   * The next state, by state and column. One array keeps a regex within a few lines of the CPU's
   * cache. It is read without the lock, and names only states that it has a row for.
   */
  private volatile char[] steps;

  // Guarded by this.
  private final List<Place> places = new ArrayList<>();
  private final Map<Place, Integer> states = new HashMap<>();
  private int wordsLeft;

  /**
   * Takes a regex that RE2/J has accepted.
   *
   * @param folds whether any part of it ignores case
   * @param words the memory that its states may take, in words of four bytes
   */
  LazyDfa(RegexNode regex, boolean folds, int words) {
    nfa = new Nfa(regex);
    anchored = nfa.isAnchored();
    asciiOnly = folds || nfa.hasOpaqueClass();
    endColumn = assignColumns();
    wordsLeft = words;
    places.add(new Place(new BitSet(), Side.EDGE));
    steps = new char[endColumn + 1];
  }

  private int assignColumns() {
    List<BitSet> sets = nfa.symbolSets();
    Map<Map.Entry<BitSet, Side>, Integer> bySignature = new HashMap<>();
    for (int c = 0; c < RegexNode.NON_ASCII; c++) {
      BitSet holders = new BitSet();
      for (int i = 0; i < sets.size(); i++) {
        holders.set(i, sets.get(i).get(c));
      }
      int unused = bySignature.size();
      columns[c] =
          (byte)
              (int) bySignature.computeIfAbsent(Map.entry(holders, Side.of(c)), absent -> unused);
    }
    columns[RegexNode.NON_ASCII] = (byte) bySignature.size();
    return bySignature.size() + 1;
  }

  /** Returns null when it cannot tell: the text needs Unicode's tables, or too many states. */
  @Nullable RegoBoolean occursIn(CallContext context, String text) {
    char[] known = steps;
    int state = START;
    for (int i = 0; i < text.length(); i++) {
      if (i % CHARS_PER_TICK == CHARS_PER_TICK - 1) {
        context.tick();
      }
      int symbol = text.charAt(i);
      if (symbol >= RegexNode.NON_ASCII) {
        // Two surrogates are one character.
        if (i > 0 && Character.isSurrogatePair(text.charAt(i - 1), (char) symbol)) {
          continue;
        }
        symbol = RegexNode.NON_ASCII;
      }
      int next = known[cell(state, Byte.toUnsignedInt(columns[symbol]))];
      if (next == 0) {
        next = learn(context, state, symbol, Byte.toUnsignedInt(columns[symbol]));
        known = steps;
      }
      if (next < START) {
        return answer(next);
      }
      state = next;
    }
    int last = known[cell(state, endColumn)];
    return answer(last == 0 ? learn(context, state, RegexNode.END, endColumn) : last);
  }

  private int cell(int state, int column) {
    return (state - START) * (endColumn + 1) + column;
  }

  private static @Nullable RegoBoolean answer(int last) {
    return last == UNKNOWN ? null : RegoBoolean.of(last == FOUND);
  }

  private int learn(CallContext context, int from, int symbol, int column) {
    context.tick();
    synchronized (this) {
      int next = follow(places.get(from - START), symbol);
      steps[cell(from, column)] = (char) next;
      return next;
    }
  }

  private int follow(Place from, int symbol) {
    Side coming = symbol == RegexNode.END ? Side.EDGE : Side.of(symbol);
    BitSet live = (BitSet) from.nodes.clone();
    live.set(nfa.start);
    live = nfa.closure(live, anchorsBetween(from.last, coming));
    if (live.get(Nfa.MATCH)) {
      return FOUND;
    } else if (symbol == RegexNode.END) {
      return ABSENT;
    } else if (symbol == RegexNode.NON_ASCII && asciiOnly) {
      return UNKNOWN;
    }
    BitSet nodes = nfa.step(live, symbol);
    return nodes.isEmpty() && anchored ? ABSENT : state(new Place(nodes, coming));
  }

  private int state(Place place) {
    Integer known = states.get(place);
    if (known != null) {
      return known;
    }
    int state = START + places.size();
    int words = STATE_OVERHEAD + endColumn + place.nodes.size() / Integer.SIZE;
    if (wordsLeft < words || state > Character.MAX_VALUE) {
      return UNKNOWN;
    }
    wordsLeft -= words;
    places.add(place);
    states.put(place, state);
    if (cell(state, 0) == steps.length) {
      steps = Arrays.copyOf(steps, 2 * steps.length);
    }
    return state;
  }

  private static BitSet anchorsBetween(Side left, Side right) {
    BitSet anchors = new BitSet();
    anchors.set(RegexNode.BEGIN, left == Side.EDGE);
    anchors.set(RegexNode.END, right == Side.EDGE);
    anchors.set(RegexNode.LINE_BEGIN, left == Side.EDGE || left == Side.NEWLINE);
    anchors.set(RegexNode.LINE_END, right == Side.EDGE || right == Side.NEWLINE);
    anchors.set(
        (left == Side.WORD) == (right == Side.WORD)
            ? RegexNode.NO_WORD_BOUNDARY
            : RegexNode.WORD_BOUNDARY);
    return anchors;
  }
}
