package dev.regate.internal.operations.store;

import dev.regate.ErrorCode;
import dev.regate.PolicyException;
import dev.regate.PolicyState;
import dev.regate.Value;
import dev.regate.internal.language.check.Conflicts;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.compile.RuntimeDocument;
import dev.regate.internal.language.compile.Snapshot;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.Edit;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.source.SourceCompiler;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Puts the parts of all sources and the live data in force as one {@link EngineState}. Thread-safe.
 */
public final class PolicyStore {
  private static final int MOST_GROUPS = 8;

  private record Offer(ParsedSource part, Runnable whenActive) {}

  private final SourceCompiler compiler;
  private final Set<String> sources;
  private final UpdateHealth health;
  private final LoadChecks checks;
  private final HostFacts host;
  private final List<Consumer<PolicyState>> listeners = new CopyOnWriteArrayList<>();
  private final PreparedQueries queries = new PreparedQueries();

  /** Held while compiling. It guards the two maps and the written modules. */
  private final ReentrantLock loading = new ReentrantLock();

  private final Map<String, ParsedSource> active = new TreeMap<>();
  private final Map<String, Offer> waiting = new TreeMap<>();
  private WrittenModules writtenModules = WrittenModules.NONE;

  /** Held to publish, so that live data never waits for the compiler. It guards the rest. */
  private final ReentrantLock writing = new ReentrantLock();

  private LiveDataPaths claims = new LiveDataPaths();
  private ParsedSource loaded = new ParsedSource(List.of(), RegoObject.empty(), Map.of());
  private volatile EngineState state;

  /** It is ready when each of the named sources has offered a part, and they compile. */
  public PolicyStore(
      SourceCompiler compiler, Set<String> sources, RuntimeDocument runtime, LoadChecks checks) {
    this.checks = checks;
    this.host = new HostFacts(runtime);
    this.compiler = compiler;
    this.sources = Set.copyOf(sources);
    this.health = new UpdateHealth(compiler.settings().clock(), checks);
    this.state =
        new EngineState(
            compiler.language().compile(List.of(), loaded.data(), new Problems()),
            0,
            Map.of(),
            false);
  }

  public EngineState state() {
    return state;
  }

  public SourceCompiler compiler() {
    return compiler;
  }

  public void onActivation(Consumer<PolicyState> listener) {
    listeners.add(listener);
  }

  public boolean hasOneSource() {
    return sources.size() == 1;
  }

  public UpdateHealth health() {
    return health;
  }

  public LoadChecks checks() {
    return checks;
  }

  public PreparedQueries queries() {
    return queries;
  }

  /**
   * Puts a source's part in force if it can. One that cannot is tried again with the next part of
   * any other source, because two sources may have to change together.
   *
   * @param whenActive runs once it is in force, perhaps on the thread of another source
   * @return false if another source has yet to offer its first part
   * @throws PolicyException if it does not compile with the others
   */
  public boolean offer(String source, ParsedSource part, Runnable whenActive) {
    lockForLoading();
    try {
      waiting.put(source, new Offer(part, whenActive));
      if (active.isEmpty() && waiting.size() < sources.size()) {
        return false;
      }
      if (active.isEmpty()) {
        activate(new TreeSet<>(waiting.keySet()));
      } else {
        activateWithAny(source);
      }
      return true;
    } finally {
      loading.unlock();
    }
  }

  /** Gives way to an interrupt, because the holder may be a listener that closes the engine. */
  private void lockForLoading() {
    try {
      if (!loading.tryLock()) {
        loading.lockInterruptibly();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new PolicyException(
          List.of(new LocatedProblem(ErrorCode.LOAD, "the update is interrupted", Location.NONE)));
    }
  }

  /** Returns whether this thread is putting an update in force, as it is inside a listener. */
  public boolean isActivatingOnThisThread() {
    return loading.isHeldByCurrentThread();
  }

  /** Throws what is wrong with the part alone, if no group of waiting parts loads with it. */
  private void activateWithAny(String source) {
    for (Set<String> group : groupsWith(source)) {
      try {
        activate(group);
        return;
      } catch (PolicyException e) {
        // A broken part fails every group that it is in, and its own source reports it.
      }
    }
    activate(Set.of(source));
  }

  /** Returns the largest groups first, and only so many, since each costs a compilation. */
  private List<Set<String>> groupsWith(String source) {
    List<Set<String>> groups = new ArrayList<>(List.of(new TreeSet<>(waiting.keySet())));
    for (int i = 0; i < groups.size() && groups.size() < MOST_GROUPS; i++) {
      for (String other : groups.get(i)) {
        Set<String> smaller = new TreeSet<>(groups.get(i));
        smaller.remove(other);
        if (!other.equals(source) && !groups.contains(smaller)) {
          groups.add(smaller);
        }
      }
    }
    return groups.stream().filter(group -> group.size() > 1).limit(MOST_GROUPS).toList();
  }

  /** Drops a part that is not in force, because its source has moved on. */
  public void withdraw(String source) {
    lockForLoading();
    try {
      if (!active.isEmpty()) {
        waiting.remove(source);
      }
    } finally {
      loading.unlock();
    }
  }

  /** Puts in force the written modules that a function makes of them and of the sources' parts. */
  void changeModules(BiFunction<WrittenModules, ParsedSource, WrittenModules> change) {
    lockForLoading();
    try {
      state.requireReady();
      ParsedSource sourced = merge(active);
      WrittenModules changed = change.apply(writtenModules, sourced);
      if (!changed.equals(writtenModules)) {
        EngineState published = putInForce(sourced, changed, Set.of("written modules"));
        listeners.forEach(listener -> tell(listener, published));
      }
    } finally {
      loading.unlock();
    }
  }

  private void activate(Set<String> updated) {
    Map<String, ParsedSource> parts = new TreeMap<>(active);
    for (String source : updated) {
      parts.put(source, Objects.requireNonNull(waiting.get(source)).part);
    }
    ParsedSource sourced = merge(parts);
    EngineState published = putInForce(sourced, writtenModules.surviving(sourced), updated);
    active.putAll(parts);
    List<Offer> taken = new ArrayList<>();
    for (String source : updated) {
      taken.add(Objects.requireNonNull(waiting.remove(source)));
    }
    for (Offer offer : taken) {
      offer.whenActive.run();
    }
    for (Consumer<PolicyState> listener : listeners) {
      tell(listener, published);
    }
  }

  private ParsedSource merge(Map<String, ParsedSource> parts) {
    Problems problems = new Problems();
    ParsedSource merged =
        ParsedSource.merge(parts, compiler.settings().limits().maxDepth(), problems);
    PolicyCompiler.failOn(problems);
    return merged;
  }

  private EngineState putInForce(ParsedSource sourced, WrittenModules written, Set<String> names) {
    ParsedSource merged = host.addTo(written.over(sourced));
    // A client may have removed the loaded data where its rules lie. Publishing checks what is
    // left.
    RegoObject data = written.writes().isEmpty() ? merged.data() : RegoObject.empty();
    Snapshot compiled =
        merged.hasModulesOf(loaded)
            ? state.snapshot()
            : compiler.language().compile(merged.modules(), data, new Problems());
    // Ahead of publishing, so that live writes do not wait for this either.
    compiled.withData(withLiveData(merged)).prepareIndexes(List.of());
    Runnable keepFindings =
        checks.admit(
            new EngineState(
                compiled.withData(merged.data()),
                state.generation() + 1,
                merged.revisions(),
                true));
    EngineState published = publish(merged, compiled);
    keepFindings.run();
    writtenModules = written;
    host.warn(merged);
    queries.forget();
    health.activated(names, published);
    return published;
  }

  /** Publishing reports where the two clash. */
  private RegoObject withLiveData(ParsedSource merged) {
    writing.lock();
    try {
      return claims.surviving(merged, state.data()).carry(state.data(), merged, new Problems());
    } finally {
      writing.unlock();
    }
  }

  /** Errors too: the update is in force, and must not be reported as failed. */
  private static void tell(Consumer<PolicyState> listener, EngineState activated) {
    try {
      listener.accept(activated);
    } catch (RuntimeException | Error e) {
      LoggerFactory.getLogger("dev.regate.reload")
          .warn(
              "A listener given to onActivation has thrown an exception. The new policies and data"
                  + " are in force all the same",
              e);
    }
  }

  private EngineState publish(ParsedSource merged, Snapshot compiled) {
    writing.lock();
    try {
      Problems problems = new Problems();
      LiveDataPaths surviving = claims.surviving(merged, state.data());
      Snapshot next = compiled.withData(surviving.carry(state.data(), merged, problems));
      Conflicts.withData(next.tree(), next.data(), problems);
      PolicyCompiler.failOn(problems);
      queries.require(next);
      // For what has been written meanwhile.
      next.prepareIndexes(List.of());
      loaded = merged;
      claims = surviving;
      EngineState published =
          new EngineState(next, state.generation() + 1, merged.revisions(), true);
      state = published;
      return published;
    } finally {
      writing.unlock();
    }
  }

  /**
   * Applies the edits that a function chooses for the current data, and returns whether it chose
   * any.
   *
   * @throws IllegalArgumentException if one is refused, in which case none is applied
   */
  public boolean edit(Function<RegoObject, List<Edit>> choose) {
    return edit(choose, false);
  }

  /** As {@link #edit(Function)}, but the function sees what is loaded, and the writes yield. */
  boolean editForClient(BiFunction<RegoObject, ParsedSource, List<Edit>> choose) {
    return edit(data -> choose.apply(data, loaded), true);
  }

  private boolean edit(Function<RegoObject, List<Edit>> choose, boolean yieldsToBundles) {
    writing.lock();
    try {
      EngineState before = state;
      RegoObject data = before.data();
      List<List<String>> written = new ArrayList<>();
      List<Edit> edits = choose.apply(data);
      for (Edit edit : edits) {
        List<String> path = LiveDataPaths.pathOf(edit, data);
        data = edit.applyTo(data);
        String objection = loaded.objectionTo(path);
        if (objection == null) {
          objection = ruleInTheWay(before.snapshot().tree().root(), data, List.of(), path);
        }
        String provider = before.snapshot().tree().providers().overlapping(data);
        if (provider != null) {
          objection = "data." + provider + " is a provider";
        }
        if (objection != null) {
          throw edit.misfit(objection);
        }
        written.add(path);
      }
      if (written.isEmpty()) {
        return false;
      }
      Snapshot next = before.snapshot().withData(data);
      edits.forEach(edit -> next.prepareIndexes(edit.path()));
      for (List<String> path : written) {
        claims.note(path, data, loaded.data(), yieldsToBundles);
      }
      state = new EngineState(next, before.generation() + 1, before.revisions(), before.isReady());
      return true;
    } finally {
      writing.unlock();
    }
  }

  /** As {@link Conflicts#withData}, but only for the rules along and below a changed path. */
  private static @Nullable String ruleInTheWay(
      DocumentNode node, RegoObject data, List<String> at, List<String> changed) {
    Value.Kind kind = Edit.kindAt(data, at);
    if (kind == null) {
      return null;
    } else if (node.kind() != DocumentNode.Kind.NAMESPACE || kind != Value.Kind.OBJECT) {
      return "the policy defines " + node;
    }
    Collection<RegoValue> keys =
        at.size() < changed.size()
            ? List.of(RegoString.of(changed.get(at.size())))
            : node.children().keySet();
    for (RegoValue key : keys) {
      DocumentNode child = node.children().get(key);
      if (child != null && key instanceof RegoString) {
        List<String> below = Stream.concat(at.stream(), Stream.of(key.asString())).toList();
        String objection = ruleInTheWay(child, data, below, changed);
        if (objection != null) {
          return objection;
        }
      }
    }
    return null;
  }
}
