package dev.regate.internal.operations.store;

import dev.regate.internal.language.compile.RuntimeDocument;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives policies the manifests in {@code data.system.bundles}, and warns where one reads something
 * of its host that is undefined here, since a rule that denies would then be silent. The store's
 * lock for loading guards it.
 */
final class HostFacts {
  private static final Logger LOG = LoggerFactory.getLogger("dev.regate.config");

  private final RuntimeDocument runtime;
  private @Nullable ParsedSource scanned;
  private Map<List<String>, Location> reads = Map.of();
  private Set<List<String>> warnedOf = Set.of();

  HostFacts(RuntimeDocument runtime) {
    this.runtime = runtime;
  }

  /**
   * Adds the manifests only if a policy reads them, so that {@code data} is otherwise as loaded.
   */
  ParsedSource addTo(ParsedSource parsed) {
    if (scanned == null || !parsed.hasModulesOf(scanned)) {
      reads = HostReads.in(parsed.modules());
      scanned = new ParsedSource(parsed.modules(), RegoObject.empty(), Map.of());
    }
    if (reads.isEmpty()
        || reads.keySet().stream().noneMatch(HostFacts::reachesBundles)
        || parsed.bundles().isEmpty()
        || parsed.modules().stream().anyMatch(HostFacts::definesBundles)
        || !(Objects.requireNonNullElse(parsed.data().get("system"), RegoObject.empty())
            instanceof RegoObject system)
        || system.get("bundles") != null) {
      return parsed;
    }
    ObjectBuilder bundles = RegoObject.builder();
    parsed
        .bundles()
        .forEach(
            (name, manifest) ->
                bundles.put(name, with(RegoObject.empty(), "manifest", manifest.document())));
    RegoObject data = with(parsed.data(), "system", with(system, "bundles", bundles.build()));
    return new ParsedSource(parsed.modules(), data, parsed.bundles());
  }

  private static boolean reachesBundles(List<String> path) {
    return !path.get(0).equals(HostReads.RUNTIME)
        && (path.size() == 2 || path.get(2).equals("bundles"));
  }

  private static boolean definesBundles(RegoModule module) {
    List<String> path = module.packagePath();
    return path.get(0).equals("system")
        && (path.size() > 1
            ? path.get(1).equals("bundles")
            : module.rules().stream().anyMatch(rule -> rule.name().equals("bundles")));
  }

  private static RegoObject with(RegoObject object, String key, RegoValue value) {
    return RegoObject.builder().putAll(object).put(key, value).build();
  }

  /** Warns of what the last part reads, unless the policy before it did so too. */
  void warn(ParsedSource active) {
    for (Map.Entry<List<String>, Location> read : reads.entrySet()) {
      List<String> path = read.getKey();
      String reason = warnedOf.contains(path) ? null : whyHidden(path, active);
      if (reason != null) {
        LOG.warn("{}: {} {}", read.getValue(), String.join(".", path).replace(".[", "["), reason);
      }
    }
    warnedOf = reads.keySet();
  }

  private @Nullable String whyHidden(List<String> path, ParsedSource active) {
    if (path.get(0).equals(HostReads.RUNTIME)) {
      int computed = path.indexOf(HostReads.ANY);
      boolean inConfig = path.size() > 1 && path.get(1).equals("config");
      return runtime.whyHidden(path.subList(1, computed < 0 || inConfig ? path.size() : computed));
    } else if (path.size() == 2) {
      return null;
    }
    boolean isGiven =
        active.data().field("system").flatMap(all -> all.field(path.get(2))).isPresent();
    if (path.get(2).equals("version")) {
      return isGiven ? null : "is undefined: Regate has no version of OPA";
    } else if (!isGiven) {
      return "is undefined, because neither bundles nor opa-config names a bundle";
    }
    return path.size() > 4 && path.get(4).equals("etag")
        ? "is undefined: Regate gives only the manifest of a bundle"
        : null;
  }
}
