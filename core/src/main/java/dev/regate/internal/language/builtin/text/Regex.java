package dev.regate.internal.language.builtin.text;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoBoolean;
import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** A compiled regex in Go's syntax, held to the limits. Safe to share between threads. */
public final class Regex {
  static final int MAX_SIZE = 100_000;
  private static final int MAX_CHAIN = 2_500;

  /** Each live instruction carries the bounds of every group. */
  private static final int MAX_GROUP_SLOTS = 1 << 20;

  /** Past this many steps, one match could outlast the time limit unnoticed. */
  private static final int UNWATCHED_STEPS = 1 << 18;

  /** A larger regex is left to RE2/J, since building one state visits all of it. */
  private static final int LARGEST_AUTOMATON = 4_096;

  /** With the cache's weight, this bounds the states of all cached regexes to 48 MB. */
  private static final int STATE_WORDS_PER_WEIGHT = 96;

  private static final Cache<String, Regex> COMPILED = newCache();

  /** The regexes that indexes hold. An entry goes with the last index that has it. */
  private static final Cache<String, Held> HELD =
      Caffeine.newBuilder().executor(Runnable::run).weakValues().build();

  /**
   * While it is reachable, its regex stays compiled from its first use on, however many others are
   * in use, unless memory runs short.
   */
  public static final class Held {
    private volatile @Nullable SoftReference<Regex> compiled;

    private Held() {}

    private Regex compiled(String source) {
      SoftReference<Regex> reference = compiled;
      Regex regex = reference == null ? null : reference.get();
      if (regex == null) {
        regex = new Regex(source);
        compiled = new SoftReference<>(regex);
      }
      return regex;
    }
  }

  private final Pattern pattern;
  private final @Nullable LazyDfa automaton;
  private final int weight;

  /** A regex that is within the limits, though RE2/J may yet find it malformed. */
  record Outline(RegexReader reader, RegexNode root, RegexCost cost) {
    static Outline of(String source) {
      requireSmall(source.length() <= MAX_SIZE);
      RegexReader reader = new RegexReader(source);
      RegexNode root = reader.read();
      RegexCost cost = RegexCost.of(root);
      requireSmall(
          cost.size() <= MAX_SIZE
              && cost.chain() <= MAX_CHAIN
              && cost.size() * reader.groups() <= MAX_GROUP_SLOTS);
      return new Outline(reader, root, cost);
    }
  }

  private Regex(String source) {
    Outline outline = Outline.of(source);
    RegexReader reader = outline.reader;
    RegexCost cost = outline.cost;
    try {
      pattern = Pattern.compile(reader.mended());
    } catch (PatternSyntaxException e) {
      throw BuiltinException.failure(String.valueOf(e.getMessage()));
    }

    weight = 32 + source.length() / 8 + (int) (cost.size() * (1 + reader.groups() / 8));
    automaton =
        cost.size() > LARGEST_AUTOMATON
            ? null
            : new LazyDfa(outline.root, reader.mayFold(), weight * STATE_WORDS_PER_WEIGHT);
  }

  /** Throws {@link BuiltinException} for a bad regex, and a limit's error for a vast one. */
  public static Regex of(String source) {
    Held held = HELD.getIfPresent(source);
    return held == null ? COMPILED.get(source, Regex::new) : held.compiled(source);
  }

  public static Held hold(String source) {
    return HELD.get(source, absent -> new Held());
  }

  static <K> Cache<K, Regex> newCache() {
    return Caffeine.newBuilder()
        .executor(Runnable::run)
        .maximumWeight(1 << 17)
        .weigher((K key, Regex regex) -> regex.weight)
        .build();
  }

  static void requireSmall(boolean small) {
    if (!small) {
      throw new EvaluationException(
          ErrorCode.SIZE_LIMIT, Location.NONE, "a regex or glob is too large to compile");
    }
  }

  Pattern pattern() {
    return pattern;
  }

  public boolean occursIn(CallContext context, String text) {
    RegoBoolean quick = automaton == null ? null : automaton.occursIn(context, text);
    return quick != null ? quick.isTrue() : matcher(context, text).find();
  }

  Matcher matcher(CallContext context, String text) {
    boolean quick = (long) text.length() * pattern.programSize() < UNWATCHED_STEPS;
    return pattern.matcher(quick ? text : new WatchedText(context, text));
  }

  /** Lets the time limit stop a match, by checking it as each character is read. */
  private record WatchedText(CallContext context, String text) implements CharSequence {
    @Override
    public char charAt(int index) {
      context.tick();
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
