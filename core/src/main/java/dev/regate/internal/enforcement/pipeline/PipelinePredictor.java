package dev.regate.internal.enforcement.pipeline;

import dev.regate.Prediction;
import dev.regate.Unknown;
import dev.regate.authz.RouteTable;
import dev.regate.internal.language.abstraction.AbstractValue;
import dev.regate.internal.language.abstraction.ValueSet;
import dev.regate.internal.language.abstraction.Watch;
import dev.regate.internal.operations.store.EngineState;
import dev.regate.spi.RequestPredictor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Predicts what a pipeline will rule. */
public record PipelinePredictor(Pipeline pipeline) implements RequestPredictor {
  private static final Pattern ROLE_FIELD =
      Pattern.compile("(.*[:/_])?(roles?|groups|authorities)");

  @Override
  public Prediction predict(Map<String, ?> fields) {
    EngineState state = pipeline.maker().state();
    if (pipeline.dryRun()) {
      return Prediction.ALLOWED;
    } else if (!state.isReady()) {
      // All is refused for now, which must not pass for a policy that denies.
      return Prediction.dependsOn(List.of("the policy, which is not active yet"));
    } else if (pipeline.rules().reshape() != null) {
      return Prediction.dependsOn(List.of("reshapeInput"));
    } else if (pipeline.reshapeDecision() != null) {
      return Prediction.dependsOn(List.of("reshapeDecision"));
    }
    Map<String, Object> usual = new HashMap<>(fields);
    usual.keySet().removeAll(pipeline.rules().added().keySet());
    return pipeline
        .maker()
        .engine
        .optionalQuery(decision())
        .at(state)
        .predict(Unknown.objectWith(usual));
  }

  @Override
  public List<Role> roles() {
    Watch watch = new Watch(List.of(), new LinkedHashMap<>());
    ValueSet input = ValueSet.of(new AbstractValue.Opaque(Set.of("input"), true, watch));
    pipeline.maker().state().snapshot().estimate(decision(), input, false);
    List<Role> roles = new ArrayList<>();
    watch
        .seen()
        .forEach(
            (path, names) -> {
              int end = path.indexOf(Watch.ELEMENT) < 0 ? path.size() : path.indexOf(Watch.ELEMENT);
              if (end > 1
                  && end >= path.size() - 1
                  && path.get(0).equals("identity")
                  && ROLE_FIELD.matcher(path.get(end - 1)).matches()) {
                names.forEach(
                    name -> roles.add(new Role(path.subList(1, end), end < path.size(), name)));
              }
            });
    return roles;
  }

  @Override
  public boolean hasUsualField(String name) {
    return pipeline.rules().reshape() == null && !pipeline.rules().added().containsKey(name);
  }

  @Override
  public Set<String> forwardedPrefixes() {
    return pipeline.rules().forwardedPrefixes().trusted();
  }

  @Override
  public void showInConsole(Supplier<RouteTable> table) {
    Optional.ofNullable(pipeline.maker().console).ifPresent(console -> console.showRoutes(table));
  }

  /** Returns the path as it was given, since its form in the log may name another rule. */
  private String decision() {
    return pipeline.target().cacheKey().get();
  }
}
