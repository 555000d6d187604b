package dev.regate.mcp;

import dev.regate.Outcome;
import dev.regate.PolicyException;
import dev.regate.Prediction;
import dev.regate.Query;
import dev.regate.Shape;
import dev.regate.Value;
import dev.regate.authz.Authorizer;
import dev.regate.authz.Decider;
import dev.regate.authz.Decision;
import dev.regate.authz.DecisionPoint;
import dev.regate.spi.DecisionShape;
import dev.regate.spi.PolicyChecks;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The rule that says who may call which tool with which arguments. An {@link McpGuard} enforces it
 * on MCP. By itself it decides the calls of any other framework, and needs no MCP SDK. Thread-safe.
 *
 * <p>The rule gives a boolean, or an object with {@code allowed} and perhaps {@code reason} and
 * {@code mask}. Anything else denies, as does an error.
 */
public final class ToolPolicy {
  private static final Logger LOG = LoggerFactory.getLogger(ToolPolicy.class);

  private record Listed(Shape input, List<String> tools) {}

  private final DecisionPoint point;
  private final Query query;
  private final String rule;
  private final PolicyChecks checks;
  private final Clock clock;
  private final boolean dryRun;
  private final Map<Object, Listed> discovered = new HashMap<>();
  private boolean declared;
  private boolean expectsUnlisted;
  private DecisionShape shape;
  private PolicyChecks.Registration declaration;

  private ToolPolicy(Decider decider, String rule, boolean dryRun) {
    this.clock = decider.engine().clock();
    this.dryRun = dryRun;
    this.point = decider.point(rule);
    this.query = decider.engine().query(rule);
    this.rule = rule;
    this.checks = decider.engine().spi().checks();
    this.shape = new DecisionShape(rule, InputShapes.general());
    this.declaration = checks.declare(List.of(shape));
  }

  /**
   * Returns the policy at a path such as {@code agents/decision}. It is always enforced.
   *
   * @throws PolicyException if the path names no rule, or the rule has findings under {@code
   *     strict-input}
   */
  public static ToolPolicy of(Decider decider, String rule) {
    return new ToolPolicy(decider, rule, false);
  }

  /**
   * Returns the policy at a path, using an authorizer's decider and its {@code dry-run} setting.
   * See {@link #of(Decider, String, boolean)}.
   */
  public static ToolPolicy of(Authorizer authorizer, String rule) {
    return of(authorizer.decider(), rule, authorizer.isDryRun());
  }

  /**
   * Returns the policy at a path as {@link #of(Decider, String)} does, optionally as a dry run. In
   * a dry run, each decision is logged, but nothing is denied, hidden or masked.
   */
  public static ToolPolicy of(Decider decider, String rule, boolean dryRun) {
    if (dryRun) {
      LOG.warn("Dry run: {} is not enforced, so every tool is open to every caller", rule);
    }
    return new ToolPolicy(decider, rule, dryRun);
  }

  /**
   * Declares which tools exist, so that the rule is checked against their names and arguments, now
   * and at each load. The declaration replaces any earlier declaration, and the tools that a server
   * lists. It does not change any decision.
   *
   * @param inputSchemas the JSON Schema of each tool's arguments, by the tool's name
   * @throws PolicyException if the rule has findings under {@code strict-input}. Nothing changes.
   */
  public void declareTools(Map<String, Value> inputSchemas) {
    declare(InputShapes.of(inputSchemas, Map.of()));
  }

  /**
   * Declares that the rule also decides tools which no server lists, so that an unknown tool name
   * in the policy is not reported as a mistake. The arguments of listed tools are still checked.
   * Call it before you build a server. It does not change any decision, and has no effect once the
   * tools have been declared.
   */
  public synchronized void expectUnlistedTools() {
    expectsUnlisted = true;
  }

  synchronized void declare(Shape input) {
    replaceShape(input);
    declared = true;
  }

  synchronized boolean isDeclared() {
    return declared;
  }

  /** Takes the input of one of the servers, unless the application has declared the tools. */
  synchronized void discover(Object server, Shape input, List<String> tools) {
    if (declared) {
      return;
    }
    discovered.put(server, new Listed(input, tools));
    List<Shape> inputs = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (Listed listed : discovered.values()) {
      inputs.add(listed.input());
      names.addAll(listed.tools());
    }
    if (expectsUnlisted) {
      inputs.add(InputShapes.ofOtherTools(names));
    }
    replaceShape(Shape.anyOf(inputs));
  }

  private void replaceShape(Shape input) {
    DecisionShape next = new DecisionShape(rule, input);
    // First, because a reference that fits the old shape would be no finding.
    declaration.close();
    try {
      declaration = checks.declare(List.of(next));
      shape = next;
    } catch (PolicyException findings) {
      declaration = checks.declare(List.of(shape));
      throw findings;
    }
  }

  /**
   * Decides whether a tool may be called, and logs the decision. The policy gets the same input as
   * for an MCP {@code tools/call} request.
   *
   * @param identity the caller's verified identity, such as {@link
   *     dev.regate.authz.Verdict#identity} holds, or null for an anonymous caller. It becomes
   *     {@code input.identity}.
   * @param annotations the tool's MCP hints, such as {@code readOnlyHint}. A missing hint gets
   *     MCP's default.
   * @param arguments the call's arguments, as an object. If they are JSON text, parse them with
   *     {@link Value#parseJson}. It refuses a repeated key, which the tool might read differently
   *     from the policy.
   */
  public ToolVerdict decide(
      @Nullable Value identity, String tool, Map<String, ?> annotations, Value arguments) {
    if (arguments.kind() != Value.Kind.OBJECT) {
      return enforced(
          refuse(identity, Access.tool(tool, annotations), "the arguments are not an object"));
    }
    return decide(identity, Access.tool(tool, annotations).withArguments(arguments));
  }

  /**
   * Returns whether to show a tool to a caller. The answer is true unless every call of the tool by
   * this caller would be denied. Nothing is logged. The parameters are the same as for {@link
   * #decide}.
   */
  public boolean offers(@Nullable Value identity, String tool, Map<String, ?> annotations) {
    Access listing = Access.tool(tool, annotations).with("request", "tools/list");
    return dryRun || predict(identity, listing) != Prediction.Kind.DENIED;
  }

  ToolVerdict decide(@Nullable Value identity, Access access) {
    return enforced(ToolVerdict.of(point.decide(Value.of(access.input(identity)))));
  }

  /** Returns the verdict to act on, which in a dry run admits. */
  ToolVerdict enforced(ToolVerdict verdict) {
    if (!dryRun) {
      return verdict;
    }
    LOG.info(
        "Dry run: decision {} would {}",
        verdict.decision().id(),
        verdict.isAllowed() ? "allow" : "deny");
    return verdict.unenforced();
  }

  /** Returns whether decisions are only logged. */
  public boolean isDryRun() {
    return dryRun;
  }

  Clock clock() {
    return clock;
  }

  Prediction.Kind predict(@Nullable Value identity, Access access) {
    Map<String, ?> input = access.input(identity);
    if (!access.isKnown()) {
      return query.predictNow(input).kind();
    }
    // Unlike a prediction, an evaluation asks the data providers.
    return query.evaluate(input) instanceof Outcome.Defined defined
            && ToolVerdict.admits(defined.value())
        ? Prediction.Kind.ALLOWED
        : Prediction.Kind.DENIED;
  }

  /** Logs a denial that the rule has had no say in. */
  ToolVerdict refuse(@Nullable Value identity, Access access, String reason) {
    return ToolVerdict.of(log(identity, access, Map.of("allowed", false, "reason", reason)));
  }

  Decision log(@Nullable Value identity, Access access, Object result) {
    return point.compute(
        Value.of(access.knownPart().input(identity)),
        input -> new Outcome.Defined(Value.of(result)));
  }
}
