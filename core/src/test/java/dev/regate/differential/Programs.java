package dev.regate.differential;

import dev.regate.RegoVersion;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.registry.StandardBuiltins;
import dev.regate.internal.language.types.Signatures;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Writes programs. The same seed always gives the same program, and none needs OPA. */
public final class Programs {
  private static final int INPUTS = 4;

  /** Makes JSON long enough for its strings to be packed. */
  private static final String PADDING = " ".repeat(16 << 10);

  private Programs() {}

  /** Returns {@code regate.programs} seeds from {@code regate.seed} on, both system properties. */
  static long[] seeds() {
    return seeds(120);
  }

  static long[] seeds(int usualCount) {
    long first = Long.getLong("regate.seed", 0);
    return LongStream.range(first, first + Integer.getInteger("regate.programs", usualCount))
        .toArray();
  }

  /** Returns a program that may use anything in the language, and now and then does not compile. */
  public static Program language(long seed) {
    return fromGrammar(seed, "library", "policy", "data", "input");
  }

  /** Returns a program whose values mostly have static types, which often do not fit. */
  static Program typed(long seed) {
    return fromGrammar(seed, "library", "typed", "data", "input");
  }

  /** Returns a program of a shape that the optimizer rewrites. */
  public static Program optimizable(long seed) {
    return fromGrammar(seed, "library", "shape", "tables", "request");
  }

  /** Returns a program that scans the entries of a large object, read from a large text. */
  static Program entries(long seed) {
    Program small =
        fromGrammar(seed, "entry_library", "entry_policy", "entry_data", "entry_request");
    return new Program(
        small.version(),
        small.library(),
        small.policy(),
        small.data() + PADDING,
        small.inputs().stream().map(input -> seed % 2 == 0 ? input + PADDING : input).toList(),
        small.strictBuiltinErrors());
  }

  /** Returns a program that scans tables by conditions that an index can answer. */
  static Program filters(long seed) {
    return fromGrammar(seed, "filter_library", "filter_policy", "filter_data", "filter_request");
  }

  /** Returns a program with several definitions of one rule, of which some meet a conflict. */
  static Program rules(long seed) {
    return fromGrammar(seed, "library", "trial_policy", "trial_data", "trial_request");
  }

  /**
   * Returns a program with values that are kept, shared with a {@code with}, or not built at all.
   */
  static Program reuse(long seed) {
    return fromGrammar(seed, "reuse_library", "reuse_policy", "reuse_data", "reuse_request");
  }

  /** Returns a program that calls one of the built-ins, with other operands for each input. */
  public static Program calls(long seed, List<String> builtins) {
    Random random = random(seed);
    String name = builtins.get(random.nextInt(builtins.size()));
    boolean onlyV0 = StandardBuiltins.BY_NAME.get(name).is(Builtin.Trait.DEPRECATED);
    RegoVersion version = onlyV0 ? RegoVersion.V0 : RegoVersion.V1;
    Expansion write = new Expansion(random, version);
    Calls calls = new Calls(random, write);
    StringBuilder policy = new StringBuilder(write.of("header"));
    List<String> inputs = new ArrayList<>();
    for (int i = 0; i < INPUTS; i++) {
      policy.append(
          "\np := [r, type_name(r)] if { input.call == %d; r := %s }\n"
              .formatted(i, calls.to(name)));
      inputs.add("{\"call\": %d, \"zero\": 0, \"odd\": %s}".formatted(i, write.of("odd")));
    }
    return new Program(
        version, "package lib", policy.toString(), "{}", inputs, random.nextInt(5) > 0);
  }

  /** Returns the engine's built-ins whose result depends only on their operands. */
  public static List<String> deterministicBuiltins() {
    return Signatures.names().stream()
        .filter(StandardBuiltins.BY_NAME.names()::contains)
        .filter(name -> !StandardBuiltins.BY_NAME.get(name).is(Builtin.Trait.IMPURE))
        // Whatever their traits say, these must never be called: they reach out, or are syntax.
        .filter(
            name ->
                !name.matches("http\\.send|net\\.lookup.*|opa\\..*|internal\\.[pt].*|assign|eq"))
        .toList();
  }

  private static Program fromGrammar(
      long seed, String library, String policy, String data, String input) {
    Random random = random(seed);
    RegoVersion version = random.nextInt(4) == 0 ? RegoVersion.V0 : RegoVersion.V1;
    Expansion write = new Expansion(random, version);
    return new Program(
        version,
        write.of(library),
        write.of(policy),
        write.of(data),
        Stream.generate(() -> write.of(input)).limit(INPUTS).toList(),
        random.nextInt(8) == 0);
  }

  /** Neighbouring seeds start {@link Random} alike, unless they are mixed first. */
  private static Random random(long seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }
}
