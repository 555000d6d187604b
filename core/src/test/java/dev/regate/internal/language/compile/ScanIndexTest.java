package dev.regate.internal.language.compile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.Query;
import dev.regate.Value;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Work is counted in reads of the ticker, of which a plain scan of these rows makes many. */
class ScanIndexTest {
  private static final int ROWS = 3000;
  private static final List<Optimization> OPTIMIZED = List.of(Optimization.ON, Compiling.BYTECODE);
  private static final RegoObject DATA = data(ROWS);
  private static final String INPUT =
      """
      {'user': 'u2907', 'groups': ['x', 'g2907'], 'path': '/v1/s2907/7', 'host': 'a.h2907.org',
       'ip': '10.11.91.9', 'admin': false}
      """;

  private static RegoObject data(int size) {
    String row =
        """
        {"id": #, "user": "u#", "name": "U#", "groups": ["g#", "all"], "roles": {"u#": 1},
         "prefix": "/v1/s#/", "globs": ["/*/s#/*"], "domain": ".h#.org", "net": "10.%d.%d.0/24",
         "regex": "^/v[12]/s%d/[0-9]+$", "spec": {"rules": [{"host": "a.h#.org"}]}, "open": %b}
        """;
    List<String> rows =
        IntStream.range(0, size)
            .mapToObj(
                i ->
                    row.formatted(i / 256, i % 256, i > 2900 ? i : i % 20, i == 5)
                        .replace("#", Integer.toString(i)))
            .toList();
    String inventory =
        IntStream.range(0, size)
            .mapToObj(
                i -> "\"ns%d\": {\"v1\": {\"Ingress\": {\"a\": %s}}}".formatted(i, rows.get(i)))
            .collect(Collectors.joining(","));
    List<String> nets =
        IntStream.range(0, size)
            .mapToObj(i -> "\"10.%d.%d.0/24\"".formatted(i / 256, i % 256))
            .toList();
    return (RegoObject)
        Value.parseJson(
            "{\"rows\": %s, \"inventory\": {%s}, \"nets\": %s}".formatted(rows, inventory, nets));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      p contains x.id if { some x in data.rows; lower(x.name) == lower(input.user) }                      => [2907]
      p contains x.id if { some x in data.rows; sprintf("u%d", [x.id]) == input.user }                    => [2907]
      p contains x.id if { some x in data.rows; some g in input.groups; g in x.groups }                   => [2907]
      p contains x.id if { some x in data.rows; "all" in x.groups; x.user in split(input.user, " ") }     => [2907]
      p contains i if data.rows[i].groups[_] == input.groups[_]                                           => [2907]
      p contains x.id if { some x in data.rows; x.user in {"u3", input.user} }                            => [3,2907]
      p contains x.id if { some x in data.rows; x.roles[input.user] }                                     => [2907]
      p contains x.id if { some x in data.rows; "all" in x.groups; startswith(input.path, x.prefix) }     => [2907]
      p contains x.id if { some x in data.rows; endswith(input.host, x.domain) }                          => [2907]
      p contains x.id if { some x in data.rows; glob.match(x.globs[_], ["/"], input.path) }               => [2907]
      p contains x.id if { some x in data.rows; regex.match(x.regex, input.path) }                        => [2907]
      p contains x.id if { some x in data.rows; regex.match(concat("", ["(?i)", upper(x.regex)]), input.path) } => [2907]
      p contains x.id if { some x in data.rows; net.cidr_contains(x.net, input.ip) }                      => [2907]
      p contains x.id if { some x in data.rows; key(x) == input.user }¶key(x) := lower(x.name)            => [2907]
      p contains x.id if { some x in data.rows; f(x) }¶f(x) if x.open¶f(x) if x.user == input.user¶f(_) if input.admin => [5,2907]
      p contains x.id if { some x in data.rows; f(x) }¶f(x) if { x.user == input.user } else := false     => [2907]
      p if has(data.rows, input.user)¶has(xs, user) if xs[_].user == user                                 => true
      p := ids(data.rows, input.user)¶ids(xs, user) := [x.id | some x in xs; x.user == user]              => [2907]
      p if { rows := object.get(data.inventory, "none", data.rows); rows[_].user == input.user }          => true
      p if every x in data.rows { not net.cidr_contains(x.net, input.ip) }                                => undefined
      p if every x in data.rows { x.name != input.user }                                                  => true
      p contains ns if { x := data.inventory[ns][_].Ingress[_]; x.spec.rules[_].host == input.host }      => ["ns2907"]
      p contains i if { data.rows[i].user == input.user; data.rows[i].open == false }                      => [2907]
      p contains i if { some i, _ in data.rows; startswith(input.path, data.rows[i].prefix) }             => [2907]
      p contains i if data.rows[i].roles[input.user]                                                      => [2907]
      p contains i if data.rows[i].groups[0] == input.groups[1]                                           => [2907]
      p contains x.id if { some x in data.rows; count({g | some g in x.groups} & {g | some g in input.groups}) > 0 } => [2907]
      p contains x.id if { some x in data.rows; {g | some g in x.groups} & mine != set() }¶mine contains input.groups[_] => [2907]
      p contains x.id if { some x in data.rows; some g in {g | some g in x.groups} & {input.groups[1]} }  => [2907]
      p contains x.id if { some x in data.rows; count([1 | x.groups[_] == input.groups[_]]) != 0 }        => [2907]
      p contains x.id if { some x in data.rows; input.user in {lower(n) | some n in [x.name]} }           => [2907]
      p contains x.id if { some x in data.rows; count(net.cidr_contains_matches([x.net], input.ip)) > 0 } => [2907]
      p := net.cidr_contains_matches(data.nets, input.ip)                                                 => [[2907,"10.11.91.9"]]
      p := net.cidr_contains_matches(nets, [input.ip])¶nets contains data.rows[_].net                     => [["10.11.91.0/24",0]]
      p := strings.any_prefix_match(input.path, prefixes)¶prefixes := [x.prefix | some x in data.rows]    => true
      p contains x.id if { some x in data.rows; regex.match(sprintf("^(%s|%s)$", [x.user, x.domain]), input.user) } => [2907]
      p contains x.id if { some x in data.rows; glob.match(sprintf("{%s,%s}", [x.user, x.domain]), [], input.user) } => [2907]
      p contains x.id if { some x in data.rows; key(x) == input.user }¶key(x) := x.alias if x.open else := lower(x.name) => [2907]
      p if every x in data.rows { count({g | some g in x.groups} & mine) == 0 }¶mine contains input.groups[_] => undefined
      p contains x.id if { some x in data.rows; net.cidr_contains(x.net, input.ip) == true }              => [2907]
      p contains x.id if { some x in data.rows; count(regex.find_n(x.regex, input.path, 1)) > 0 }         => [2907]
      p contains m[0] if { some x in data.rows; m := regex.find_all_string_submatch_n(x.regex, input.path, 1)[0] } => ["/v1/s2907/7"]
      p[id] { x := data.rows[_]; re_match(x.regex, input.path); id := x.id }                              => [2907]
      """)
  void scans_howeverSpelt_visitFewRows(String rules, String expected) {
    for (Optimization level : OPTIMIZED) {
      AtomicLong work = new AtomicLong();
      CompiledQuery query = Compiling.p(rules, DATA, level, work);
      assertThat(Compiling.answer(query, INPUT)).isEqualTo(expected);
      work.set(0);

      assertThat(Compiling.answer(query, INPUT)).isEqualTo(expected);
      assertThat(work).hasValue(0);
    }
  }

  @Test
  void largeTable_thatIsNotPrepared_isDoneWithoutUnderTheTimeLimit() {
    Queue<Runnable> builds = new ArrayDeque<>();
    AtomicLong reads = new AtomicLong();
    // Each read of the ticker finds the time limit passed.
    CompiledQuery query =
        Compiling.p(
            "p := [x.id | some x in data.rows; x.user == input.user]",
            DATA,
            Optimization.ON,
            () -> reads.incrementAndGet() * 2_000_000_000L,
            builds::add);

    assertThat(Compiling.answer(query, INPUT)).isEqualTo("time_limit_error");
    assertThat(Compiling.answer(query, INPUT)).isEqualTo("time_limit_error");
    assertThat(builds).hasSize(1);
    assertThat(reads.getAndSet(0)).isPositive();

    builds.remove().run();
    assertThat(Compiling.answer(query, INPUT)).isEqualTo("[2907]");
    assertThat(reads).hasValue(0);
  }

  @Test
  void table_ofDataThatIsReplaced_isNotUsedForTheNewData() {
    String rule = "p := [i | some i, n in data.nets; net.cidr_contains(n, input)]";
    for (Optimization level : OPTIMIZED) {
      CompiledQuery query = Compiling.p(rule, Map.of(), level);
      for (int moved = 0; moved < 20; moved++) {
        List<String> nets = new ArrayList<>(Collections.nCopies(20, "192.0.2.0/24"));
        nets.set(moved, "10.0.0.0/8");
        RegoObject data = (RegoObject) Value.of(Map.of("nets", nets));
        for (int decision = 0; decision < 6; decision++) {
          assertThat(query.evaluate((RegoValue) Value.of("10.1.1.1"), data, null, null))
              .isEqualTo(new Outcome.Defined(Value.of(List.of(moved))));
        }
      }
    }
  }

  @Test
  void regex_overALimitAmongThoseThatDoNotFit_failsAsInAPlainScan() {
    List<String> regexes = new ArrayList<>(Collections.nCopies(20, "^/a"));
    regexes.add("^/b" + "(".repeat(300) + ")".repeat(300));
    for (Optimization level : Compiling.LEVELS) {
      CompiledQuery query =
          Compiling.p("p if regex.match(data.rs[_], input)", Map.of("rs", regexes), level);

      assertThat(Compiling.answer(query, "'/c'")).isEqualTo("depth_limit_error");
    }
  }

  /** Notes which of its getters are called. */
  public static final class Caller {
    private final List<String> called = new ArrayList<>();
    private final String user;

    Caller(String user) {
      this.user = user;
    }

    public String getUser() {
      called.add("user");
      return user;
    }

    public String getName() {
      called.add("name");
      return "U17";
    }
  }

  @Test
  void getter_thatTheRuleDoesNotReach_isNotCalledForAKey() {
    String rule = "p := [x.id | some x in data.rows; x.user == input.user; x.name == input.name]";
    try (PolicyEngine engine =
        PolicyEngine.builder().module("t.rego", "package t\n" + rule).data(data(20)).build()) {
      Query query = engine.query("t/p");
      // Long enough for the rule to become bytecode.
      for (int i = 0; i < 2 * Optimization.ON.runsBeforeCompiling(); i++) {
        Caller stranger = new Caller("nobody");
        Caller known = new Caller("u17");

        assertThat(query.evaluate(stranger)).isEqualTo(new Outcome.Defined(Value.of(List.of())));
        assertThat(query.evaluate(known)).isEqualTo(new Outcome.Defined(Value.of(List.of(17))));
        assertThat(stranger.called).containsExactly("user");
        assertThat(known.called).containsExactly("user", "name");
      }
    }
  }

  /** Patterns and texts are strung together from the pieces, which spaces divide. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
      regex.match(x, input)           => a a b b / ab ^ ^ $ $ . * + ? | ( ) (a) (a|b) (ab)* [ab] [a] [^a] {2} {0} {0,1} \\b \\A \\z \\. \\Qa*\\E \\x61 \\pL (?i) (?:a) (?m) é => a a b b / A . * é
      regex.match(x, input)           => (a|b) (ab|) (a|b.)+ (^a|b$) (a|(b|/)a) (a|b|/|ab) (a|b)? | ^ $ a         => a b /
      glob.match(x, ["/"], input)     => {a,b} {ab,} {} {a,b,/,ab} {a,*} {a,{b}} { } , * a                  => a b / ,
      regex.match(x, input)           => (?i) (?i) (?-i) (?i:k) k K s S ſ [kK] [ks] [^k] [@a] ^ $ * 1          => k K K s S ſ @ 1
      glob.match(x, ["/"], input)     => a a b b / / ab * ** ? { } , {a,b} {a,{b,}} [ab] [!a] [ ] \\ \\* é  => a a b b / , } * é
      glob.match(x, null, input)      => a b / ab * ** ?                                                    => a b /
      startswith(input, x)            => a b aaaaaaaaaa é                                                   => a b aaaaaaaaaa é
      endswith(input, x)              => a b aaaaaaaaaa é                                                   => a b aaaaaaaaaa é
      contains(input, x)              => a b aaaaaaaaaa é                                                   => a b aaaaaaaaaa é
      """)
  void patterns_atRandom_selectWhatAPlainScanDoes(String test, String pieces, String letters) {
    Random random = new Random(test.hashCode());
    assertSameSelections(test, () -> strung(pieces, random), () -> strung(letters, random));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "net.cidr_contains(x, input)",
        "net.cidr_contains(input, x)",
        "net.cidr_intersects(x, input)"
      })
  void networks_atRandom_selectWhatAPlainScanDoes(String test) {
    Random random = new Random(test.hashCode());
    Supplier<String> network =
        () ->
            List.of("10.0.0.%d/%d", "10.0.0.%d", "::ffff:10.0.0.%d/1%d", "%d::/%d", "ff%d::1")
                .get(random.nextInt(5))
                .formatted(random.nextInt(40), random.nextInt(4) == 0 ? 0 : random.nextInt(22, 34));
    assertSameSelections(test, network, network);
  }

  private static String strung(String pieces, Random random) {
    List<String> choices = List.of(pieces.split(" ", -1));
    return random
        .ints(random.nextInt(6), 0, choices.size())
        .mapToObj(choices::get)
        .collect(Collectors.joining());
  }

  private static void assertSameSelections(
      String test, Supplier<String> elements, Supplier<String> inputs) {
    String rule = "p := [x | some x in data.xs; " + test + "]";
    for (int round = 0; round < Integer.getInteger("regate.rounds", 5); round++) {
      Map<String, ?> data = Map.of("xs", Stream.generate(elements).limit(40).toList());
      CompiledQuery plain = Compiling.p(rule, data, Optimization.OFF);
      CompiledQuery indexed = Compiling.p(rule, data, Optimization.ON);
      for (int i = 0; i < 40; i++) {
        RegoValue input = (RegoValue) Value.of(inputs.get());
        assertThat(indexed.evaluate(input)).as("%s", input).isEqualTo(plain.evaluate(input));
      }
    }
  }
}
