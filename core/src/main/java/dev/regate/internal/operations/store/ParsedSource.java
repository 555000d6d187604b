package dev.regate.internal.operations.store;

import dev.regate.ErrorCode;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.operations.source.DataTree;
import dev.regate.internal.operations.source.Manifest;
import dev.regate.internal.operations.source.SourceCompiler;
import dev.regate.internal.operations.source.Sources;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What one source gives an engine, parsed but not compiled.
 *
 * @param bundles the manifest of each bundle in it, by name
 */
public record ParsedSource(
    List<RegoModule> modules, RegoObject data, Map<String, Manifest> bundles) {
  /**
   * Parses what has been read.
   *
   * @param alone whether there are no other parts, so that its rules' problems can be told as well
   * @throws PolicyException with the problems so far and its own
   */
  public static ParsedSource of(
      Sources sources, SourceCompiler compiler, Problems problems, boolean alone) {
    List<RegoModule> modules = compiler.parse(sources, problems);
    RegoObject data = sources.data();
    if (alone && !problems.isEmpty()) {
      compiler.language().compile(modules, data, problems);
    }
    PolicyCompiler.failOn(problems);
    return new ParsedSource(modules, data, sources.manifests());
  }

  /** Merges parts, and reports data and roots that overlap. */
  static ParsedSource merge(Map<String, ParsedSource> parts, int maxDepth, Problems problems) {
    if (parts.size() == 1) {
      return parts.values().iterator().next();
    }
    List<RegoModule> modules = new ArrayList<>();
    DataTree data = new DataTree(maxDepth, problems);
    Map<String, Manifest> bundles = new TreeMap<>();
    parts.forEach(
        (source, part) -> {
          modules.addAll(part.modules);
          data.place(source, List.of(), part.data);
          part.bundles.forEach(
              (name, manifest) -> {
                // Such a source comes last, and would take away the bundle's revision and roots.
                if (source.equals(PolledSource.statusName(name)) && bundles.containsKey(name)) {
                  problems.add(
                      ErrorCode.LOAD, Location.inFile(source), "a bundle has the same name");
                }
                manifest.join(name, bundles, problems);
              });
        });
    return new ParsedSource(modules, data.build(), bundles);
  }

  Map<String, String> revisions() {
    Map<String, String> revisions = new TreeMap<>();
    for (Map.Entry<String, Manifest> bundle : bundles.entrySet()) {
      revisions.put(bundle.getKey(), bundle.getValue().revision());
    }
    return Collections.unmodifiableMap(revisions);
  }

  /** Returns why the application may not write at a path, or null if it may. */
  @Nullable String objectionTo(List<String> path) {
    for (Map.Entry<String, Manifest> bundle : bundles.entrySet()) {
      if (bundle.getValue().touches(path)) {
        return "the bundle %s owns the roots %s"
            .formatted(bundle.getKey(), bundle.getValue().describeRoots());
      }
    }
    return null;
  }

  boolean bundleOwns(List<String> path) {
    return bundles.values().stream().anyMatch(manifest -> manifest.owns(path));
  }

  /** Returns whether it has the very same parsed modules, as it does after a delta bundle. */
  @SuppressWarnings("ReferenceEquality") // Comparing whole syntax trees would cost too much.
  boolean hasModulesOf(ParsedSource other) {
    boolean same = modules.size() == other.modules.size();
    for (int i = 0; same && i < modules.size(); i++) {
      same = modules.get(i) == other.modules.get(i);
    }
    return same;
  }
}
