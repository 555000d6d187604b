package dev.regate.internal.language.types;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Problem;
import dev.regate.internal.language.builtin.registry.StandardBuiltins;
import dev.regate.internal.language.check.Checker;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.parse.RegoParser;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.problem.SourceText;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

class TypeCheckerTest {
  private static List<String> errors(String rules) {
    Problems problems = new Problems();
    SourceText source = new SourceText("t.rego", "package t\n" + rules.replace('¶', '\n'));
    RuleTree tree = new RuleTree(List.of(RegoParser.module(source, null, 256, problems)));
    Checker checker = new Checker(tree, StandardBuiltins.BY_NAME, problems);
    Map<DocumentNode, List<Clause>> clauses = new HashMap<>();
    for (DocumentNode node : tree.nodes()) {
      clauses.put(
          node,
          node.definitions().stream().flatMap(each -> checker.rule(node, each).stream()).toList());
    }
    assertThat(problems.inSourceOrder()).isEmpty();
    TypeChecker.check(tree, StandardBuiltins.BY_NAME, clauses, problems);
    return problems.inSourceOrder().stream().map(Problem::message).toList();
  }

  private static String repeat(int times, IntFunction<String> part) {
    return IntStream.range(0, times).mapToObj(part).collect(Collectors.joining());
  }

  /** Each row holds rules, with ¶ for a line break, and OPA's answer. */
  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "types.txt", delimiterString = "=>", quoteCharacter = '\'')
  void rules_checked_areRefusedOnlyWhereOpaRefusesThem(String rules, String answer) {
    assertThat(errors(rules).isEmpty()).isEqualTo(!answer.equals("rego_type_error"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          p := concat(",", [1]) => concat: invalid argument 2: have (string, [number]), want (string, [string...]|set<string>)
          f(x) := x + 1¶p := f({}) => data.t.f: invalid argument 1: have (object), want (number)
          p if {1} == "a" => match error: set<number> on the left can never equal string on the right
          q := {"a": 1}¶p := q.b => undefined ref: {"a": number} has no key "b"
          p if { k := "a"; [1][k] } => undefined ref: [number] has no key of type string
          p if { upper("") with upper as abs } => upper takes (string), but its replacement takes (number)
          q := upper(1)¶p := q + 1 => upper: invalid argument 1: have (number), want (string)
          """)
  void error_reported_saysOnceWhatItHasAndWants(String rules, String message) {
    assertThat(errors(rules)).containsExactly(message);
  }

  @Test
  void chainOfRules_longerThanTheStack_carriesItsTypeThrough() {
    String chain = repeat(20_000, i -> "r" + i + " := r" + (i + 1) + "\n");
    assertThat(errors(chain + "r20000 := 1\np := upper(r0)")).hasSize(1);
  }

  @Test
  void type_thatDoublesWithEachRule_keepsOnlyItsKind() {
    String doubling = repeat(200, i -> "r%d := [r%d, {r%<d: r%<d}]\n".formatted(i, i + 1));
    assertThat(errors(doubling + "r200 := 1\np if r0 == r1\nq := upper(r0)").toString())
        .contains("upper: invalid argument 1")
        .hasSizeLessThan(10_000);
  }

  @Test
  void literal_hugeOrDeep_keepsItsKind() {
    String huge = "{" + repeat(20_000, i -> "\"k" + i + "\": {" + i + ": 1},") + "}";
    String deep = "[".repeat(200) + "1" + "]".repeat(200);
    assertThat(errors("h := " + huge + "\nd := " + deep + "\np := h[_].a\nq := h + d"))
        .singleElement()
        .asString()
        .startsWith("plus: invalid argument 1: have (object, [");
  }

  @Test
  void body_writtenBackwardsAtLength_isAccepted() {
    assertThat(
            errors(
                "p := x0 if {"
                    + repeat(2000, i -> "x" + i + " = x" + (i + 1) + "\n")
                    + "x2000 = 1}"))
        .isEmpty();
  }
}
