package dev.regate.internal.language.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.Value;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Values that outlast an evaluation, a write or a {@code with}, and those that must not. */
class ReuseTest {
  private static final List<Integer> IDS = IntStream.range(0, 5_000).boxed().toList();
  private static final List<Optimization> OPTIMIZED = List.of(Optimization.ON, Compiling.BYTECODE);

  /** Returns how often the second evaluation checks the time, which measures its work. */
  private static long work(String rules, Optimization level, String expected) {
    AtomicLong timeChecks = new AtomicLong();
    CompiledQuery query = Compiling.p(rules, Map.of("ids", IDS), level, timeChecks);
    assertThat(Compiling.answer(query, "{'n': 2}")).isEqualTo(expected);
    timeChecks.set(0);
    assertThat(Compiling.answer(query, "{'n': 2}")).isEqualTo(expected);
    return timeChecks.get();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "p if input.n in {(id + 1) | some id in data.ids}",
        "p if { ids := data.ids; input.n < sum([id | some id in ids]) }",
        "p if input.n in {(id * input.n) | some id in data.ids}",
        "p if input.n in all¶all contains id * input.n if some id in data.ids",
        "p if { total; total > input.n with data.other as 1 }¶total := sum(data.ids)",
        "p if input.n < sums[type_name(input.n)]"
            + "¶sums[k] := sum([id | some id in data.ids]) if some k in [\"number\"]",
        "p if input.n in all¶all contains id if { roots := {type_name(input.n), \"x\"}; "
            + "some n in graph.reachable({\"number\": []}, roots); some id in data.ids; id < 3 }",
        "p if { every i in numbers.range(1, 30) { total with input.i as i } }"
            + "¶total := sum([input.n | some _ in data.ids])"
      })
  void value_thatIsReusedOrOnlySearched_savesMostWork(String rules) {
    long plain = work(rules, Optimization.OFF, "true");

    for (Optimization level : OPTIMIZED) {
      assertThat(10 * work(rules, level, "true")).isLessThan(plain);
    }
  }

  /** Returns how often a second evaluation checks the time, over a chain from "0" to "4999". */
  private static long workOnChain(String rules, Optimization level, String roots) {
    Map<String, List<String>> chain = new HashMap<>();
    IDS.forEach(id -> chain.put(id.toString(), List.of(Integer.toString(id + 1))));
    AtomicLong timeChecks = new AtomicLong();
    CompiledQuery query =
        Compiling.p(
            rules.replace("REACHED", "graph.reachable(data.chain, input.roots)"),
            Map.of("chain", chain),
            level,
            timeChecks);
    String input = "{'first': '0', 'last': '4999', 'roots': %s}".formatted(roots);
    assertThat(Compiling.answer(query, input)).isEqualTo("true");
    timeChecks.set(0);
    assertThat(Compiling.answer(query, input)).isEqualTo("true");
    return timeChecks.get();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "p if input.last in REACHED",
        "p if not input.first in REACHED",
        "p := input.last in REACHED",
        "p if REACHED[input.last] == \"4999\"",
        "p if { all := REACHED; input.last in all; not all[input.first] }"
      })
  void reach_thatIsOnlyAskedForMembers_isNotSearchedAgain(String rules) {
    long plain = workOnChain(rules, Optimization.OFF, "['7', '1']");

    for (Optimization level : OPTIMIZED) {
      assertThat(10 * workOnChain(rules, level, "['7', '1']")).isLessThan(plain);
    }
  }

  @Test
  void reach_ofRootsThatAreNotKept_isNotSearchedInEachTurnOfALoop() {
    String rules = "p if count([n | some n in numbers.range(1, 50); n in REACHED]) == 0";
    long once = workOnChain("p if input.last in REACHED", Optimization.OFF, "['1', 1]");

    for (Optimization level : OPTIMIZED) {
      assertThat(workOnChain(rules, level, "['1', 1]")).isLessThan(5 * once);
    }
  }

  @Test
  void keptReach_afterEachWrite_followsTheData() {
    String module =
        """
        package t
        edges[name] := role.to if some name, role in data.roles
        rights contains r if {
          some name in graph.reachable(edges, ["a", sprintf("%d", [input.n])])
          some r in data.roles[name].rights
        }
        below[name] := graph.reachable(edges, [name]) if edges[name]
        p := [rights, below.a, [1 | "b" in graph.reachable(edges, ["a", input.n])]]
        """;
    String roles = "{'roles': {'a': {'to': [], 'rights': []}, 'b': {'to': [], 'rights': []}}}";
    try (PolicyEngine engine =
        PolicyEngine.builder()
            .module("t.rego", module)
            .data(Value.parseJson(roles.replace('\'', '"')))
            .build()) {
      // Enough turns for the rules to become bytecode.
      for (int i = 1; i < 120; i++) {
        engine.data().put("/roles/a/to", List.of("b"));
        assertAnswer(engine, "[%s,[\"a\",\"b\"],[1]]".formatted(i == 1 ? "[]" : List.of(i - 1)));
        engine.data().put("/roles/b/rights", List.of(i));
        assertAnswer(engine, "[[%d],[\"a\",\"b\"],[1]]".formatted(i));
        engine.data().put("/roles/a/to", List.of());
        assertAnswer(engine, "[[],[\"a\"],[]]");
      }
    }
  }

  @Test
  void keptReach_ofMoreThanFits_isDroppedAndStaysWithinTheSizeLimit() {
    String rules =
        """
        edges := object.union({"all": []}, {name: ["all"] | some name in data.names})
        ids contains id if { some name in graph.reachable(edges, input.roots); some id in data.ids[name] }
        p if input.id in ids
        """;
    List<String> names = List.of("a", "b", "c", "d", "e", "f", "g", "h");
    Object ids = Map.of("all", IntStream.range(0, 150_000).boxed().toList());
    AtomicLong timeChecks = new AtomicLong();
    CompiledQuery query =
        Compiling.p(rules, Map.of("names", names, "ids", ids), Compiling.BYTECODE, timeChecks);

    assertThat(
            Compiling.answer(query, "{'id': -1, 'roots': %s}".formatted(Value.of(names).toJson())))
        .isEqualTo("undefined");
    timeChecks.set(0);
    assertThat(Compiling.answer(query, "{'id': 7, 'roots': ['h']}")).isEqualTo("true");
    assertThat(timeChecks).as("the latest root is kept").hasValue(0);
    assertThat(Compiling.answer(query, "{'id': 7, 'roots': ['a']}")).isEqualTo("true");
    assertThat(timeChecks).as("the first root is not").hasPositiveValue();
  }

  @Test
  void search_withAConflictAfterTheMatch_stillFails() {
    String rules =
        """
        p if 1 in all
        all contains input.n
        all contains x if x := clash
        clash := x if some x in [input.n, 3]
        """;
    for (Optimization level : Compiling.LEVELS) {
      assertThat(Compiling.answer(Compiling.p(rules, Map.of(), level), "{'n': 1}"))
          .isEqualTo("eval_conflict_error");
    }
  }

  @Test
  void keptValue_afterEachWrite_followsTheData() {
    String module =
        """
        package t
        names contains name if some name, _ in data.roles
        p := [input.n, names, [n | some n in data.roles.a], count(data.roles), object.keys(data.late)]
        """;
    try (PolicyEngine engine =
        PolicyEngine.builder()
            .module("t.rego", module)
            .data(Value.parseJson("{\"roles\": {\"a\": [0]}, \"late\": {}}"))
            .build()) {
      // Enough turns for the rule to become bytecode.
      for (int i = 1; i < 120; i++) {
        engine.data().put("/roles/a", List.of(i));
        assertAnswer(engine, "[0,[\"a\"],[%d],1,[]]".formatted(i));
        engine.data().put("/other", i);
        assertAnswer(engine, "[0,[\"a\"],[%d],1,[]]".formatted(i));
      }
      engine.data().put("/roles/b", List.of());
      engine.data().put("/late/x", 1);
      assertAnswer(engine, "[0,[\"a\",\"b\"],[119],2,[\"x\"]]");
    }
  }

  private static void assertAnswer(PolicyEngine engine, String expected) {
    assertThat(engine.query("data.t.p").evaluate(Value.of(Map.of("n", 0))))
        .isInstanceOfSatisfying(
            Outcome.Defined.class,
            defined -> assertThat(defined.value().toJson()).isEqualTo(expected));
  }
}
