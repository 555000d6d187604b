package dev.regate.internal.operations.store;

import dev.regate.ErrorCode;
import dev.regate.PolicyException;
import dev.regate.PolicyState;
import dev.regate.Problem;
import dev.regate.Shape;
import dev.regate.internal.language.compile.Snapshot;
import dev.regate.internal.language.eval.EvaluationSettings;
import dev.regate.internal.language.filter.FilterRule;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.provider.Provider;
import dev.regate.internal.language.types.shape.KnownShape;
import dev.regate.internal.language.types.shape.ShapeChecker;
import dev.regate.internal.language.value.host.JavaMapping;
import dev.regate.spi.DecisionShape;
import dev.regate.spi.PolicyChecks;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Runs the checks that the users of an engine have added, and keeps their findings. */
public final class LoadChecks implements PolicyChecks {

  /** The check of an entry that postpones the others' shapes. Told by identity. */
  @SuppressWarnings("UnnecessaryLambda") // A method would have no identity.
  private static final Function<PolicyState, List<Problem>> POSTPONES = state -> List.of();

  /** What one call has added. Told by identity. */
  private static final class Entry {
    final List<DecisionShape> decisions;
    final Map<String, Shape> answers;
    final Function<PolicyState, List<Problem>> check;

    Entry(
        Collection<DecisionShape> decisions,
        Map<String, Shape> answers,
        Function<PolicyState, List<Problem>> check) {
      this.decisions = List.copyOf(decisions);
      this.answers = Map.copyOf(answers);
      this.check = check;
    }
  }

  /**
   * What has been found in some rules. There is no state until the engine is ready.
   *
   * @param misfits of all the entries' decisions together
   * @param entries each with the findings of its own check
   */
  private record Checked(
      @Nullable EngineState state, List<Problem> misfits, Map<Entry, List<Problem>> entries) {
    List<Problem> findings() {
      Set<Problem> distinct = new LinkedHashSet<>(misfits);
      for (List<Problem> found : entries.values()) {
        distinct.addAll(found);
      }
      return List.copyOf(distinct);
    }

    Map<Entry, List<Problem>> without(@Nullable Entry entry) {
      Map<Entry, List<Problem>> rest = new LinkedHashMap<>(entries);
      rest.remove(entry);
      return rest;
    }
  }

  private final EvaluationSettings settings;
  private final JavaMapping mapping;
  private final boolean strict;

  // No lock is held while checks run, since they call the application, which may hold its own.
  private final AtomicReference<Checked> current =
      new AtomicReference<>(new Checked(null, List.of(), Map.of()));

  public LoadChecks(EvaluationSettings settings, JavaMapping mapping, boolean strict) {
    this.settings = settings;
    this.mapping = mapping;
    this.strict = strict;
  }

  List<Problem> findings() {
    return checked().findings();
  }

  private Checked checked() {
    return Objects.requireNonNull(current.get());
  }

  @Override
  public Registration declare(Collection<DecisionShape> decisions, Map<String, Shape> answers) {
    return register(new Entry(decisions, answers, state -> List.of()), null);
  }

  @Override
  public Registration postpone() {
    Entry hold = new Entry(List.of(), Map.of(), POSTPONES);
    register(hold, null);
    return () -> {
      if (checked().entries().containsKey(hold)) {
        try {
          update(before -> refuseIfStrict(withMisfits(before.state(), before.without(hold))));
        } finally {
          new Registered(hold).close();
        }
      }
    };
  }

  private Checked withMisfits(@Nullable EngineState state, Map<Entry, List<Problem>> entries) {
    boolean postponed = false;
    List<DecisionShape> decisions = new ArrayList<>();
    Map<String, Shape> answers = new HashMap<>();
    for (Entry entry : entries.keySet()) {
      postponed |= entry.check.equals(POSTPONES);
      decisions.addAll(entry.decisions);
      answers.putAll(entry.answers);
    }
    if (state == null || postponed) {
      return new Checked(state, List.of(), entries);
    }
    return new Checked(state, misfits(state.snapshot(), decisions, answers), entries);
  }

  /** Declares in place of any earlier declaration, which stays if this one is refused. */
  public Registration redeclare(
      @Nullable Registration earlier, Collection<DecisionShape> decisions) {
    return register(
        new Entry(decisions, Map.of(), state -> List.of()),
        earlier == null ? null : ((Registered) earlier).entry);
  }

  @Override
  public Registration add(Function<PolicyState, List<Problem>> check) {
    return register(new Entry(List.of(), Map.of(), Objects.requireNonNull(check, "check")), null);
  }

  /** Adds a check for good, unless an equal one is there, so that repeated calls do not pile up. */
  public void addOnce(Function<PolicyState, List<Problem>> check) {
    if (checked().entries().keySet().stream().noneMatch(entry -> entry.check.equals(check))) {
      add(check);
    }
  }

  private Registration register(Entry entry, @Nullable Entry replaced) {
    update(
        before -> {
          EngineState state = before.state();
          Map<Entry, List<Problem>> entries = before.without(replaced);
          entries.put(entry, state == null ? List.of() : run(entry, state));
          return refuseIfStrict(
              entry.decisions.isEmpty() && entry.answers.isEmpty()
                  ? new Checked(state, before.misfits(), entries)
                  : withMisfits(state, entries));
        });
    return new Registered(entry);
  }

  private final class Registered implements Registration {
    private final Entry entry;

    Registered(Entry entry) {
      this.entry = entry;
    }

    /** Checks nothing again, lest a shutdown warn of what only this declaration could define. */
    @Override
    public void close() {
      update(before -> new Checked(before.state(), before.misfits(), before.without(entry)));
    }
  }

  /**
   * Checks an update, and returns what to run once it is in force.
   *
   * @throws PolicyException if it is refused
   */
  Runnable admit(EngineState update) {
    Checked seen = checked();
    if (hasRulesOf(seen, update)) {
      return () -> update(before -> new Checked(update, before.misfits(), before.entries()));
    }
    Set<Entry> entries = seen.entries().keySet();
    Checked admitted = refuseIfStrict(check(entries, update));
    return () ->
        update(
            before ->
                before.entries().keySet().equals(entries) ? admitted : checkLate(before, update));
  }

  /** For entries that were added during a load, which it is too late to refuse. */
  private Checked checkLate(Checked before, EngineState state) {
    try {
      return check(before.entries().keySet(), state);
    } catch (PolicyException e) {
      return new Checked(state, e.problems(), before.entries());
    }
  }

  private static boolean hasRulesOf(Checked checked, @Nullable EngineState state) {
    return checked.state() != null
        && state != null
        && checked.state().snapshot().hasRulesOf(state.snapshot());
  }

  private void update(UnaryOperator<Checked> change) {
    Checked before;
    Checked after;
    do {
      before = checked();
      after = change.apply(before);
    } while (!current.compareAndSet(before, after));
    Set<Problem> logged =
        hasRulesOf(before, after.state()) ? new HashSet<>(before.findings()) : Set.of();
    for (Problem finding : after.findings()) {
      if (!logged.contains(finding)) {
        LoggerFactory.getLogger("dev.regate.findings").warn("{}", finding.describe());
      }
    }
  }

  private Checked check(Set<Entry> entries, EngineState state) {
    Map<Entry, List<Problem>> found = new LinkedHashMap<>();
    for (Entry entry : entries) {
      found.put(entry, run(entry, state));
    }
    return withMisfits(state, found);
  }

  private static List<Problem> run(Entry entry, EngineState state) {
    try {
      return List.copyOf(entry.check.apply(state));
    } catch (PolicyException e) {
      throw e;
    } catch (RuntimeException e) {
      return List.of(
          new LocatedProblem(ErrorCode.LOAD, "a check of the policies fails: " + e, Location.NONE));
    }
  }

  /** Returns the references that do not fit the decisions' shapes, or those of the providers. */
  public List<Problem> misfits(Snapshot snapshot, Collection<DecisionShape> decisions) {
    return misfits(snapshot, decisions, Map.of());
  }

  private List<Problem> misfits(
      Snapshot snapshot, Collection<DecisionShape> decisions, Map<String, Shape> answers) {
    Map<String, KnownShape> providers = providerShapes(answers);
    if (decisions.isEmpty() && providers.isEmpty()) {
      return List.of();
    }
    List<ShapeChecker.Decision> declared = new ArrayList<>();
    for (DecisionShape each : decisions) {
      declared.add(
          new ShapeChecker.Decision(
              each.path(), inputOf(each, snapshot), (KnownShape) each.masked()));
    }
    return List.copyOf(
        new ShapeChecker(snapshot.tree(), settings.builtins(), mapping, providers)
            .findings(declared));
  }

  private static KnownShape inputOf(DecisionShape decision, Snapshot snapshot) {
    Shape input = decision.input();
    Shape row = decision.row();
    if (row != null) {
      try {
        for (String name : FilterRule.find(snapshot, decision.path()).rowNames()) {
          input = input.with(List.of(name.split("\\.", -1)), row);
        }
      } catch (PolicyException noFilter) {
        // The filter's own check reports that.
        return KnownShape.ANY;
      }
    }
    return (KnownShape) input;
  }

  private Map<String, KnownShape> providerShapes(Map<String, Shape> answers) {
    Map<String, KnownShape> shapes = new HashMap<>();
    for (Provider provider : settings.providers()) {
      KnownShape shape = (KnownShape) answers.getOrDefault(provider.name(), provider.shape());
      if (!(shape instanceof KnownShape.Any)) {
        shapes.put(provider.name(), shape);
      }
    }
    return shapes;
  }

  private Checked refuseIfStrict(Checked checked) {
    if (strict && !checked.findings().isEmpty()) {
      throw new PolicyException(checked.findings());
    }
    return checked;
  }
}
