package dev.regate.internal.language.eval;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.provider.Fetches;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.ReadAhead;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The state and the budget of one evaluation, which one thread runs. */
final class Evaluation implements CallContext {

  private static final int TICKS_PER_CLOCK_READ = 512;
  private static final int TICKS_PER_CALL = 8;
  private static final int BYTES_PER_TICK = 128;

  /** What few evaluations need, so that the others allocate nothing for it. */
  private static final class Extras {
    @Nullable Trace trace;
    @Nullable Fetches fetches;
    @Nullable Map<Class<?>, Object> states;
    long spareUsed;
  }

  final EvaluationSettings settings;
  Environment environment;

  /** While a rule runs that leads back to its own object, the definitions that it needs. */
  @Nullable Set<Location> neededRules;

  /** Where the labels of the rules that hold go, if anyone asks for them. */
  @Nullable Set<RegoValue> ruleLabels;

  private @Nullable Collector collector;

  private short searchedSets;
  private boolean timing;
  private long deadline;
  private int ticksLeft = TICKS_PER_CLOCK_READ;
  private long bytesLeft;
  private @Nullable Instant now;
  private boolean ownsFetches;

  /** Null while no value can hold a Java object. */
  private int @Nullable [] readAhead;

  private int outerProbes;

  private @Nullable Extras extras;

  Evaluation(EvaluationSettings settings, Environment environment, @Nullable Trace trace) {
    if (trace != null) {
      extras().trace = trace;
    }
    this.settings = settings;
    this.environment = environment;

    this.bytesLeft = settings.limits().evaluationBytes();
    if (environment.input instanceof LazyObject || environment.input instanceof RegoArray) {
      expectJavaObjects();
    }
  }

  private Extras extras() {
    if (extras == null) {
      extras = new Extras();
    }
    return extras;
  }

  private @Nullable Trace traceIfAny() {
    return extras == null ? null : extras.trace;
  }

  private void expectJavaObjects() {
    if (readAhead == null) {
      readAhead = ReadAhead.ofThread();
      outerProbes = ReadAhead.suspend(readAhead);
    }
  }

  /** Until {@link #endProbe}, a Java object interrupts a read that could load something. */
  void beginProbe() {
    if (readAhead != null) {
      ReadAhead.begin(readAhead);
    }
  }

  void endProbe() {
    if (readAhead != null) {
      ReadAhead.end(readAhead);
    }
  }

  /** Returns a number that changes whenever a Java object interrupts a probe. */
  int refusedProbes() {
    return readAhead == null ? 0 : ReadAhead.refusals(readAhead);
  }

  /** Returns a new environment within the current one, which stays in force. */
  Environment nested() {
    return new Environment(environment);
  }

  void enter(Environment inner) {
    environment = inner;
  }

  void leave(Environment inner) {
    environment = Objects.requireNonNull(inner.outer);
  }

  /** Runs a body with its yields going to the collector. Returns true if that wants no more. */
  boolean collect(Step body, RegoValue[] slots, Collector into) {
    Collector outer = collector;
    collector = into;
    // An index may catch what a probe throws, and go on.
    try {
      return body.run(slots, this);
    } finally {
      collector = outer;
    }
  }

  boolean emit(RegoValue[] keys, RegoValue value, Location location) {
    return Objects.requireNonNull(collector).add(keys, value, location);
  }

  /** Notes a search of a document. Many share a bit, so a first search may be taken for a later. */
  boolean isFirstSearch(int document) {
    int before = searchedSets;
    searchedSets = (short) (before | (1 << (document % Short.SIZE)));
    return searchedSets != before;
  }

  void chargeElements(long count) {
    charge(count * Builtin.BYTES_PER_ELEMENT);
  }

  /** Takes back the charge for what the evaluation has built and let go. */
  void release(long bytes) {
    bytesLeft += bytes;
  }

  private void charge(long bytes) {
    requireRoom(bytes);
    bytesLeft -= bytes;
    ticksLeft = (int) Math.max(-1, ticksLeft - bytes / BYTES_PER_TICK);
  }

  /** Counts a built-in's call against the limits. */
  void countCall(@Nullable RegoValue result, boolean charged) {
    if (charged && result instanceof RegoString text) {
      charge((long) Character.BYTES * text.asString().length());
    } else if (charged && result instanceof RegoCollection collection) {
      chargeElements(collection.size());
    }
    ticksLeft -= TICKS_PER_CALL - 1;
    tick();
  }

  /** Returns whether a table of so many entries fits an allowance beside the size limit. */
  boolean reserveSpare(int entries) {
    extras().spareUsed += 3L * entries * Builtin.BYTES_PER_ELEMENT;
    return extras().spareUsed <= settings.limits().evaluationBytes() / 2;
  }

  /** Returns those of the decision that this is a part of, or else its own. */
  Fetches fetches() {
    Fetches fetches = extras().fetches;
    if (fetches == null) {
      Fetches shared = Fetches.current();
      ownsFetches = shared == null;
      fetches = shared == null ? new Fetches().enter() : shared;
      extras().fetches = fetches;
      expectJavaObjects();
    }
    return fetches;
  }

  boolean hasFetched() {
    return extras != null && extras.fetches != null;
  }

  void end() {
    if (readAhead != null) {
      ReadAhead.resume(readAhead, outerProbes);
    }
    if (ownsFetches) {
      fetches().leave();
    }
  }

  void extendTime(long nanos) {
    deadline += nanos;
  }

  @Override
  public void requireRoom(long bytes) {
    if (bytes > bytesLeft || bytes < 0) {
      throw new EvaluationException(
          ErrorCode.SIZE_LIMIT,
          Location.NONE,
          "the evaluation builds more than " + settings.limits().evaluationBytes() + " bytes");
    }
  }

  @Override
  public void tick() {
    if (--ticksLeft < 0) {
      checkTime();
    }
  }

  @Override
  public void checkTime() {
    ticksLeft = TICKS_PER_CLOCK_READ;
    if (nanosLeft() < 0) {
      throw new EvaluationException(
          ErrorCode.TIME_LIMIT,
          Location.NONE,
          "the evaluation runs longer than "
              + settings.limits().evaluationTime().toMillis()
              + " ms");
    }
  }

  @Override
  public long bytesLeft() {
    return bytesLeft;
  }

  @Override
  public int maxDepth() {
    return settings.limits().maxDepth();
  }

  @Override
  public long nowNanos() {
    if (now == null) {
      Trace.Replay replay = replay();
      now = replay == null ? settings.clock().instant() : replay.time();
    }
    return Instant.EPOCH.until(now, ChronoUnit.NANOS);
  }

  @Override
  public long nanosLeft() {
    long ticker = settings.ticker().getAsLong();
    // Timing starts at the first check, since most decisions end sooner than a clock is worth
    // reading.
    if (!timing) {
      timing = true;
      deadline = ticker + settings.limits().evaluationTime().toNanos();
    }
    return deadline - ticker;
  }

  @Override
  public <T> T state(Class<T> type, Supplier<T> create) {
    Extras held = extras();
    if (held.states == null) {
      held.states = new HashMap<>();
    }
    return type.cast(held.states.computeIfAbsent(type, absent -> create.get()));
  }

  @Override
  public void print(String line) {
    Trace trace = traceIfAny();
    if (trace != null) {
      trace.print(line);
    }
    HeldPrints.print(line, settings.printer());
  }

  @Override
  public boolean printing() {
    return traceIfAny() != null || HeldPrints.areShown(settings);
  }

  @Override
  public void note(String text) {
    Trace trace = traceIfAny();
    if (trace != null) {
      trace.note(text);
    }
  }

  Trace.@Nullable Replay replay() {
    Trace trace = traceIfAny();
    return trace == null ? null : trace.replay;
  }

  Trace trace() {
    return Objects.requireNonNull(traceIfAny());
  }
}
