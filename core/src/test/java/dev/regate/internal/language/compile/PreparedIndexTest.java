package dev.regate.internal.language.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Limits;
import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.Query;
import dev.regate.Value;
import dev.regate.internal.language.value.Edit;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Indexes that are built with the data, and follow its edits. Work is counted in ticker reads. */
class PreparedIndexTest {
  private static final int ROWS = 3000;

  private final AtomicLong work = new AtomicLong();
  private final List<Runnable> backgroundBuilds = new ArrayList<>();

  private static RegoValue row(int number) {
    return (RegoValue) Value.of(Map.of("user", "u" + number, "tags", List.of("t" + number % 7)));
  }

  private static Map<String, Object> data(int size) {
    List<RegoValue> rows = IntStream.range(0, size).mapToObj(PreparedIndexTest::row).toList();
    Map<String, RegoValue> named = new HashMap<>();
    rows.forEach(row -> named.put("k" + named.size(), row));
    return Map.of("rows", rows, "named", named, "tenants", Map.of("a", Map.of("rows", rows)));
  }

  private Snapshot prepared(String rules, Object data, Optimization level) {
    Snapshot snapshot =
        Compiling.snapshot(rules, data, level, work::incrementAndGet, backgroundBuilds::add);
    snapshot.prepareIndexes(List.of());
    return snapshot;
  }

  private static Snapshot edited(Snapshot before, Edit edit) {
    Snapshot after = before.withData(edit.applyTo(before.data()));
    after.prepareIndexes(edit.path());
    return after;
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
      rows/-           => p if { some x in data.rows; x.user == input.user }
      rows/0           => p if { some x in data.rows; endswith(input.user, x.user) }
      named/new#       => p if data.named[_].user == input.user
      rows/-           => p if not q¶q if every x in data.rows { x.user != input.user }
      rows/-           => p if all[_].user == input.user¶all := data.rows
      rows/-           => p if has(data.rows, input.user)¶has(xs, user) if xs[_].user == user
      tenants/a/rows/- => p if { t := data.tenants[input.tenant]; t.rows[_].user == input.user }
      tenants/a/rows/- => p if { some x in object.get(data.tenants, ["a", "rows"], []); x.user == input.user }
      """)
  void firstDecision_afterALoadAndEachWrite_visitsFewRows(String path, String rules) {
    Snapshot snapshot = prepared(rules, data(ROWS), Optimization.ON);
    for (int last = ROWS - 1; last < ROWS + 450; last++) {
      work.set(0);
      String input = "{'tenant': 'a', 'user': 'u%d'}".formatted(last);

      assertThat(Compiling.answer(snapshot.decision("t/p"), input)).isEqualTo("true");
      assertThat(work).hasValue(0);
      assertThat(backgroundBuilds).isEmpty();

      List<String> steps = List.of(path.replace("#", Integer.toString(last)).split("/"));
      snapshot = edited(snapshot, new Edit(Edit.Operation.ADD, steps, row(last + 1)));
    }
  }

  @Test
  void index_whoseKeysAreSlowToCompute_isLeftToTheBackground() {
    String rules =
        """
        p if key(data.rows[_]) == input
        key(x) := x.user if { every c in split(x.user, "") { c != "" } } else := ""
        """;
    AtomicLong nanosPerRead = new AtomicLong(Duration.ofSeconds(2).toNanos());
    AtomicLong now = new AtomicLong();
    Snapshot snapshot =
        Compiling.snapshot(
            rules,
            data(ROWS),
            Optimization.ON,
            () -> {
              work.incrementAndGet();
              return now.addAndGet(nanosPerRead.get());
            },
            backgroundBuilds::add);

    snapshot.prepareIndexes(List.of());
    nanosPerRead.set(0);
    // A later write does not try again.
    snapshot = edited(snapshot, new Edit(Edit.Operation.ADD, List.of("rows", "-"), row(ROWS)));
    assertThat(Compiling.answer(snapshot.decision("t/p"), "'u2999'")).isEqualTo("true");
    assertThat(backgroundBuilds).hasSize(1);

    backgroundBuilds.get(0).run();
    work.set(0);
    assertThat(Compiling.answer(snapshot.decision("t/p"), "'u2999'")).isEqualTo("true");
    assertThat(work).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "with data.t.mark as \"!\"",
        "with concat as shout",
        "with key as loud",
        "with data.rows as [{\"user\": sprintf(\"u%d!\", [n])} | some n in numbers.range(0, 20)]"
      })
  void keys_thatAWithChanges_areNotTakenFromAnIndex(String with) {
    String rules =
        """
        p := [q, y] if y := [found(u) | some u in ["u1!", "u2!", "u3!", "u4!", "u5!", "u6!"]] %s
        q := found("u1")
        found(u) := [i | some i, x in data.rows; key(x) == u]
        mark := ""
        key(x) := concat("", [x.user, mark]) if x.user else := ""
        shout(_, parts) := sprintf("%%s!", [parts[0]])
        loud(x) := sprintf("%%s!", [x.user])
        """
            .formatted(with);
    for (Optimization level : Compiling.LEVELS) {
      assertThat(Compiling.answer(prepared(rules, data(40), level).decision("t/p"), "{}"))
          .isEqualTo("[[1],[[1],[2],[3],[4],[5],[6]]]");
    }
  }

  @Test
  void engine_afterLoadsAndLiveWrites_decidesWithoutAScan() {
    // No scan of these rows fits in this time.
    Limits limits = Limits.defaults().withEvaluationTime(Duration.ofNanos(1));
    try (PolicyEngine engine =
        PolicyEngine.builder()
            .limits(limits)
            .module("t.rego", "package t\np if data.rows[_].user == input")
            .data(data(ROWS))
            .build()) {
      Query query = engine.query("t/p");
      assertThat(query.evaluate("u2999").isTrue()).isTrue();

      engine.data().put("rows", data(2 * ROWS).get("rows"));
      assertThat(query.evaluate("u5999").isTrue()).isTrue();

      IntStream.range(2 * ROWS, 3 * ROWS).forEach(i -> engine.data().append("rows", row(i)));
      engine.data().remove("rows/5999");
      assertThat(query.evaluate("u8999").isTrue()).isTrue();
      assertThat(query.evaluate("u5999")).isEqualTo(new Outcome.Undefined());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {12, 700})
  void scans_afterEditsAtRandom_giveWhatPlainScansDo(int size) {
    String rules =
        """
        p := [[f(data.rows), f(data.named)], at, every_other]
        f(xs) := [[i, x.user] | some i, x in xs; input.tag in x.tags]
        at := [x | some i, x in data.rows; i % 50 == input.at]
        default every_other := false
        every_other if every x in data.named { x.user != input.user }
        """;
    CompiledQuery plain = Compiling.p(rules, Map.of(), Optimization.OFF);
    for (Optimization level : List.of(Optimization.ON, Compiling.BYTECODE)) {
      Random random = new Random(size);
      Snapshot snapshot = prepared(rules, data(size), level);
      for (int i = 0; i < Integer.getInteger("regate.edits", 600); i++) {
        snapshot = edited(snapshot, anyEdit(snapshot.data(), random));
        if (i % 5 == 0) {
          RegoValue input =
              (RegoValue) Value.of(Map.of("tag", "t" + i % 7, "at", i % 49, "user", "u" + i));
          assertThat(snapshot.decision("t/p").evaluate(input))
              .isEqualTo(plain.evaluate(input, snapshot.data(), null, null));
        }
      }
    }
  }

  private static Edit anyEdit(RegoObject data, Random random) {
    RegoValue row = row(random.nextInt(1000));
    List<String> path =
        random.nextBoolean()
            ? List.of("named", "k" + random.nextInt(800))
            : List.of("rows", "" + random.nextInt(data.asMap().get("rows").asList().size() + 1));
    return switch (Edit.kindAt(data, path) == null ? 0 : random.nextInt(5)) {
      case 0, 1 -> new Edit(Edit.Operation.ADD, path, row);
      case 2 -> new Edit(Edit.Operation.REPLACE, path, row);
      case 3 -> Edit.removal(path);
      default ->
          new Edit(
              Edit.Operation.ADD,
              List.of(path.get(0), path.get(1), "tags", "-"),
              (RegoValue) Value.of("t" + random.nextInt(7)));
    };
  }
}
