package dev.regate.spring.internal.ai;

import dev.regate.Value;
import dev.regate.filter.FilterException;
import dev.regate.mcp.ToolPolicy;
import dev.regate.mcp.ToolVerdict;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.ai.chat.model.ToolContext;
import org.springframework.ai.tool.ToolCallback;
import org.springframework.ai.tool.definition.ToolDefinition;
import org.springframework.ai.tool.metadata.ToolMetadata;

/** A tool that asks the policy before it runs. Like one that MCP serves, it has no hints. */
record GuardedTool(
    ToolCallback tool, ToolPolicy policy, boolean admitsAnonymous, Supplier<Optional<Value>> caller)
    implements ToolCallback {
  private static final Logger LOG = LoggerFactory.getLogger(GuardedTool.class);
  private static final String WITHHELD =
      " is withheld, because the policy's mask cannot be applied.";

  /** An unknown caller hides nothing: a stream may know more by the time of the call. */
  boolean isOffered() {
    return caller.get().map(identity -> policy.offers(identity, name(), Map.of())).orElse(true);
  }

  String name() {
    return getToolDefinition().name();
  }

  @Override
  public ToolDefinition getToolDefinition() {
    return tool.getToolDefinition();
  }

  @Override
  public ToolMetadata getToolMetadata() {
    return tool.getToolMetadata();
  }

  @Override
  public String call(String arguments) {
    return enforce(arguments, tool::call);
  }

  @Override
  public String call(String arguments, @Nullable ToolContext context) {
    return enforce(arguments, checked -> tool.call(checked, context));
  }

  private String enforce(String arguments, UnaryOperator<String> run) {
    Value identity = caller.get().orElse(null);
    if (identity == null && !admitsAnonymous && !policy.isDryRun()) {
      LOG.warn(
          "A call of the tool {} is refused, because no verified identity has reached it. Ask the"
              + " model on the request's thread or stream from a ChatClient, or set"
              + " regate.mcp.anonymous=true to let the policy decide",
          name());
      return "Denied by policy: the caller is not known";
    }
    ToolVerdict verdict = policy.decide(identity, name(), Map.of(), parse(arguments));
    if (!verdict.isAllowed()) {
      return verdict.denial();
    }
    return verdict.hasMask() ? masked(verdict, () -> run.apply(arguments)) : run.apply(arguments);
  }

  /** The policy refuses and logs whatever is not an object. */
  private static Value parse(String arguments) {
    try {
      return Value.parseJson(arguments);
    } catch (IllegalArgumentException malformed) {
      return Value.of(null);
    }
  }

  private static String masked(ToolVerdict verdict, Supplier<String> run) {
    String result;
    try {
      result = run.get();
    } catch (RuntimeException failure) {
      // Spring AI gives the model the message, which may quote what the mask hides.
      LOG.warn(
          "The tool call that decision {} allowed has failed. The model is"
              + " not shown the error, which might reveal masked fields",
          verdict.decision().id(),
          failure);
      return "The call failed. Its error" + WITHHELD;
    }
    try {
      return verdict.mask(result);
    } catch (FilterException e) {
      LOG.warn(
          "The result of decision {} cannot be masked, and is withheld: {}",
          verdict.decision().id(),
          e.getMessage());
      return "The call was carried out. Its result" + WITHHELD;
    }
  }
}
