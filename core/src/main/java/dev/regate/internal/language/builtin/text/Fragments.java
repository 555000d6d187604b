package dev.regate.internal.language.builtin.text;

import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.problem.EvaluationException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds pieces of text that occur in all that a pattern matches, once {@link #START} and {@link
 * #END} are put around it. For {@code ^/v[12]/users$} they are START + {@code /v}, and {@code
 * /users} + END. A pattern with alternatives, such as {@code ^(get|list)$}, has a list of pieces
 * for each way to match, and a text that matches holds all of one list. The empty piece stands for
 * a way of which nothing is known, and no list at all for a pattern that matches nothing.
 */
public final class Fragments {
  /** A text may hold these two itself, which can only make it seem to fit more patterns. */
  public static final char START = '\u0002';

  public static final char END = '\u0003';

  // The two letters beyond ASCII that a regex takes for another case of one within.
  private static final char KELVIN_SIGN = 0x212A;
  private static final char LONG_S = 0x17F;

  /** A longer glob might be too large to compile, which the rule has to find out itself. */
  private static final int LONGEST_GLOB = 256;

  /** Alternatives multiply, so those that would make more ways than this are passed over. */
  private static final int MOST_WAYS = 32;

  private static final List<String> UNKNOWN = List.of("");
  private static final Pattern PLAIN_ALTERNATIVES = Pattern.compile("\\{([^{}\\[\\\\*?]*+)}");

  private final List<String> found = new ArrayList<>();
  private final StringBuilder run = new StringBuilder();

  private Fragments() {}

  private Fragments copy() {
    Fragments copy = new Fragments();
    copy.found.addAll(found);
    copy.run.append(run);
    return copy;
  }

  /** Pieces are sought whatever their case, so that a regex that ignores it has some too. */
  public static char fold(char c) {
    if (c < RegexNode.NON_ASCII) {
      return c >= 'A' && c <= 'Z' ? (char) (c - 'A' + 'a') : c;
    }
    return c == KELVIN_SIGN ? 'k' : c == LONG_S ? 's' : c;
  }

  public static String fold(String piece) {
    char[] folded = piece.toCharArray();
    for (int i = 0; i < folded.length; i++) {
      folded[i] = fold(folded[i]);
    }
    return new String(folded);
  }

  /** Returns those of a glob, whatever its delimiters are. */
  public static List<List<String>> ofGlob(String glob) {
    if (glob.length() > LONGEST_GLOB) {
      return List.of(UNKNOWN);
    }
    List<Fragments> ways = List.of(new Fragments());
    append(String.valueOf(START), ways);
    int openBraces = 0;
    for (int i = 0; i < glob.length(); i++) {
      char c = glob.charAt(i);
      List<String> options = c == '{' && openBraces == 0 ? plainAlternatives(glob, i) : null;
      if (options != null && ways.size() * options.size() <= MOST_WAYS) {
        ways = branched(ways, options, Fragments::append);
        i = glob.indexOf('}', i);
      } else if (c == '[' || (c == '\\' && ++i == glob.length())) {
        return all(ways);
      } else if (c == '*' || c == '?' || c == '{') {
        openBraces += c == '{' ? 1 : 0;
        ways.forEach(Fragments::endRun);
      } else if (openBraces == 0) {
        append(glob.substring(i, i + 1), ways);
      } else if (c == '}') {
        openBraces--;
      }
    }
    return all(append(String.valueOf(END), ways));
  }

  private static @Nullable List<String> plainAlternatives(String glob, int openBrace) {
    Matcher braces = PLAIN_ALTERNATIVES.matcher(glob).region(openBrace, glob.length());
    return braces.lookingAt() ? List.of(braces.group(1).split(",", -1)) : null;
  }

  private static List<Fragments> append(String text, List<Fragments> ways) {
    ways.forEach(way -> way.run.append(text));
    return ways;
  }

  /** What it finds in a malformed regex does not matter, since that matches nothing. */
  public static List<List<String>> ofRegex(String regex) {
    try {
      return all(add(Regex.Outline.of(regex).root(), List.of(new Fragments()), MOST_WAYS));
    } catch (BuiltinException malformed) {
      return List.of();
    } catch (EvaluationException overALimit) {
      return List.of(UNKNOWN);
    }
  }

  /** Continues each way by a part of a regex, and returns at most so many. */
  private static List<Fragments> add(RegexNode node, List<Fragments> before, int most) {
    List<Fragments> ways = before;
    if (node instanceof RegexNode.Sequence sequence) {
      for (RegexNode part : sequence.parts()) {
        ways = add(part, ways, most);
      }
    } else if (node instanceof RegexNode.Choice choice
        && ways.size() * choice.branches().size() <= most) {
      int share = most / choice.branches().size();
      ways = branched(ways, choice.branches(), (branch, own) -> add(branch, own, share));
    } else if (node instanceof RegexNode.Symbols symbols && isOneSymbol(symbols.members())) {
      ways.forEach(way -> way.addSymbol(symbols.members().nextSetBit(0)));
    } else {
      ways.forEach(Fragments::endRun);
      if (node instanceof RegexNode.Repeat repeat && repeat.min() > 0) {
        ways = add(repeat.body(), ways, most);
        ways.forEach(Fragments::endRun);
      }
    }
    return ways;
  }

  private static <T> List<Fragments> branched(
      List<Fragments> ways, List<T> branches, BiFunction<T, List<Fragments>, List<Fragments>> add) {
    List<Fragments> all = new ArrayList<>();
    for (T branch : branches) {
      all.addAll(add.apply(branch, ways.stream().map(Fragments::copy).toList()));
    }
    return all;
  }

  private static boolean isOneSymbol(BitSet members) {
    int first = members.nextSetBit(0);
    return members.cardinality() == 1
        || (members.cardinality() == 2 && fold((char) first) == members.length() - 1);
  }

  private void addSymbol(int symbol) {
    if (symbol < RegexNode.NON_ASCII) {
      run.append((char) symbol);
    } else if (symbol == RegexNode.END) {
      run.append(END);
      endRun();
    } else {
      endRun();
      run.append(symbol == RegexNode.BEGIN ? String.valueOf(START) : "");
    }
  }

  /** An anchor alone is in every text. */
  private void endRun() {
    if (run.chars().anyMatch(c -> c != START && c != END)) {
      found.add(run.toString());
    }
    run.setLength(0);
  }

  private static List<List<String>> all(List<Fragments> ways) {
    ways.forEach(Fragments::endRun);
    return ways.stream().map(way -> way.found.isEmpty() ? UNKNOWN : way.found).toList();
  }
}
