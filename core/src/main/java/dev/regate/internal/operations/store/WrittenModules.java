package dev.regate.internal.operations.store;

import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.RegoString;
import dev.regate.spi.RemoteWrites;
import dev.regate.spi.RemoteWrites.Reason;
import dev.regate.spi.RemoteWrites.RefusedWriteException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The modules that remote clients have put or removed, by their IDs. Immutable. */
record WrittenModules(Map<String, Write> writes) {
  static final WrittenModules NONE = new WrittenModules(Map.of());

  /**
   * One ID's last write.
   *
   * @param module null if it was removed
   * @param hidden the text that a source had under that ID at the time, if any
   */
  record Write(@Nullable RegoModule module, @Nullable String hidden) {}

  /**
   * Returns these with a module put, or removed if it is null.
   *
   * @param sourced what the sources have in force
   */
  WrittenModules with(String id, @Nullable RegoModule module, ParsedSource sourced) {
    RegoModule ofSource = byId(sourced).get(id);
    Write earlier = writes.get(id);
    RegoModule current = earlier == null ? ofSource : earlier.module;
    if (module == null && current == null) {
      throw new RefusedWriteException(
          Reason.NOT_FOUND, "storage_not_found_error: policy id " + RegoString.of(id));
    }
    requireOutsideBundles(current, sourced);
    requireOutsideBundles(module, sourced);
    if (Objects.equals(text(module), text(current))) {
      return this;
    }
    Map<String, Write> changed = new TreeMap<>(writes);
    if (module == null && ofSource == null) {
      changed.remove(id);
    } else {
      changed.put(id, new Write(module, text(ofSource)));
    }
    return new WrittenModules(changed);
  }

  private static void requireOutsideBundles(@Nullable RegoModule module, ParsedSource sourced) {
    String objection = module == null ? null : sourced.objectionTo(module.packagePath());
    if (module != null && objection != null) {
      throw new RefusedWriteException(
          Reason.INVALID,
          "cannot change the package " + String.join(".", module.packagePath()) + ": " + objection);
    }
  }

  /** Drops the writes whose package a bundle now owns, or whose ID a source has changed since. */
  WrittenModules surviving(ParsedSource sourced) {
    if (writes.isEmpty()) {
      return this;
    }
    Map<String, RegoModule> ofSources = byId(sourced);
    Map<String, Write> kept = new TreeMap<>();
    writes.forEach(
        (id, write) -> {
          RegoModule ofSource = ofSources.get(id);
          boolean superseded =
              ofSource != null
                  && (!Objects.equals(text(ofSource), write.hidden)
                      || sourced.bundleOwns(ofSource.packagePath()));
          boolean stays =
              write.module == null
                  ? ofSource != null
                  : !sourced.bundleOwns(write.module.packagePath());
          if (stays && !superseded) {
            kept.put(id, write);
          }
        });
    return new WrittenModules(kept);
  }

  /** Returns what the sources have, with these writes applied. */
  ParsedSource over(ParsedSource sourced) {
    if (writes.isEmpty()) {
      return sourced;
    }
    List<RegoModule> modules = new ArrayList<>(sourced.modules());
    modules.removeIf(module -> writes.containsKey(id(module)));
    writes.values().stream().map(Write::module).filter(Objects::nonNull).forEach(modules::add);
    return new ParsedSource(modules, sourced.data(), sourced.bundles());
  }

  /** Bundles may share an ID with a file, and then theirs counts, so that it cannot be hidden. */
  private static Map<String, RegoModule> byId(ParsedSource sourced) {
    return sourced.modules().stream()
        .collect(
            Collectors.toMap(
                WrittenModules::id,
                module -> module,
                (first, second) -> sourced.bundleOwns(first.packagePath()) ? first : second));
  }

  private static String id(RegoModule module) {
    return RemoteWrites.idOf(module.location().source().name());
  }

  private static @Nullable String text(@Nullable RegoModule module) {
    return module == null ? null : module.location().source().text();
  }
}
