package dev.regate.authz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.DataProvider;
import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.metrics.DecisionMetrics;
import dev.regate.tool.Replay;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DecisionBatchTest extends LogFixture {
  private final List<String> calls = new ArrayList<>();
  private final SimpleMeterRegistry registry = new SimpleMeterRegistry();

  class Team {
    public String getLead() {
      calls.add("lead");
      return "ana";
    }

    public List<Team> getParents() {
      calls.add("parents");
      return List.of(new Team());
    }
  }

  private static PolicyEngine.Builder policy(String rules) {
    return PolicyEngine.builder().module("p.rego", "package p\n" + rules);
  }

  private Decider decider(PolicyEngine.Builder engine) {
    return closing(
        Decider.builder(closing(engine.build()))
            .decisionListener(heard::add)
            .metrics(DecisionMetrics.of(registry))
            .build());
  }

  @Test
  void decideAll_sharedKeys_areFetchedOnceAndEachEventReplaysAlone() throws Exception {
    String rules =
        """
        allow if { input.up == false; data.teams[input.team].lead == input.user }
        allow if { input.up; data.teams[input.team].parents[0].lead == input.user }""";
    record Ask(String team, String user, boolean up) {}
    DataProvider teams =
        DataProvider.of("teams", key -> calls.add(key) && key.equals("red") ? new Team() : null)
            .withSession(() -> calls.add("open") ? () -> calls.add("close") : () -> {});
    Decider decider = decider(policy(rules).provider(teams));

    List<Decision> decisions =
        decider
            .point("p/allow")
            .decideAll(
                List.of(
                    new Ask("red", "ana", false),
                    new Ask("none", "ana", false),
                    new Ask("red", "ana", true),
                    new Ask("none", "ana", true),
                    new Ask("red", "bob", true)));

    assertThat(decisions).map(Decision::isAllowed).containsExactly(true, false, true, false, false);
    assertThat(calls).containsExactly("open", "red", "lead", "none", "parents", "lead", "close");
    assertThat(decider.flush()).isTrue();
    assertThat(heard)
        .map(event -> at(event, "provided/teams"))
        .containsExactly(
            "{'red':{'lead':'ana'}}",
            "{'none':null}",
            "{'red':{'parents':[{'lead':'ana'}]}}",
            "{'none':null}",
            "{'red':{'parents':[{'lead':'ana'}]}}");
    Replay replay = closing(new Replay(policy(rules)));
    assertThat(heard)
        .map(event -> replay.judge(Value.parseJson(event.toJson())).kind())
        .containsOnly(Replay.Kind.SAME);
    assertThat(registry.get("regate.decisions").timers().stream().mapToLong(Timer::count).sum())
        .isEqualTo(5);
  }

  @Test
  void filter_answerThatCanBeReadOnlyOnce_isTheSameForEachElement() {
    record Bans(Iterator<String> users) {}
    Decider decider =
        decider(
            policy("allow if not input in data.bans.all.users")
                .provider("bans", key -> new Bans(List.of("eve").iterator())));

    assertThat(decider.point("p/allow").filter(List.of("ana", "eve", "bob"), user -> user))
        .containsExactly("ana", "bob");
  }

  @Test
  void filter_failingKey_isAskedOnceAndDropsItsElementsWithAWarning() throws Exception {
    Decider decider =
        decider(
            policy("allow := {\"allowed\": true} if not data.revoked[input]")
                .provider("revoked", key -> calls.add(key) && Integer.parseInt(key) > 5));
    List<String> kept = new ArrayList<>();

    String log =
        console(
            () ->
                kept.addAll(
                    decider.point("p/allow").filter(List.of("1", "x", "9", "x", "2"), key -> key)));

    assertThat(kept).containsExactly("1", "2");
    assertThat(calls).containsExactly("1", "x", "9", "2");
    assertThat(log).contains("p/allow left out 2 of the elements", "data.revoked fails");
    assertThat(decider.flush()).isTrue();
    assertThat(heard).filteredOn(event -> event.field("error").isPresent()).hasSize(2);
  }

  @Test
  void decideAll_providerThatIsDown_isNotWaitedForAgainAndAgain() {
    DataProvider down =
        DataProvider.of("down", key -> calls.add(key) ? new CompletableFuture<>() : null)
            .withTimeLimit(Duration.ofMillis(5));
    DecisionPoint point =
        decider(policy("allow if not data.down[input]").provider(down)).point("p/allow");

    assertThat(point.decideAll(IntStream.range(0, 20).boxed().toList()))
        .hasSize(20)
        .allMatch(decision -> decision.outcome() instanceof Outcome.Failed);
    assertThat(calls).hasSize(3);
  }

  @Test
  void batch_dataChangingMeanwhile_keepsItsState() {
    Decider decider = decider(policy("allow if not data.flags.closed"));
    DecisionPoint point = decider.point("p/allow");
    DecisionBatch batch = point.batch();

    decider.engine().data().put("flags", Map.of("closed", true));

    assertThat(batch.decide(1).isAllowed()).isTrue();
    assertThat(decider.engine().query("p/allow").at(batch.state()).evaluate().isTrue()).isTrue();
    assertThat(point.decide(1).isAllowed()).isFalse();
    batch.close();
    assertThatThrownBy(() -> batch.decide(1)).hasMessage("the batch is closed");
  }
}
