package dev.regate.internal.language.builtin.registry;

import dev.regate.YamlVersion;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.format.Encodings;
import dev.regate.internal.language.builtin.network.NetworkBuiltins;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The built-ins of Rego, each of which is made when a policy first names it. */
public final class StandardBuiltins implements Builtins {
  /** All but those that reach the network. */
  public static final Builtins BY_NAME = new StandardBuiltins(YamlVersion.V1_1, null);

  private static final Map<String, Family> FAMILIES = familiesByName();
  private static final List<String> YAML_READERS = List.of("yaml.unmarshal", "yaml.is_valid");

  /** Engines share the families, and so their caches. */
  private static final Map<String, Builtin> SHARED = new ConcurrentHashMap<>();

  private final Map<String, Builtin> own = new ConcurrentHashMap<>();
  private final YamlVersion yaml;
  private final @Nullable NetworkBuiltins network;

  /** Makes the built-ins of one engine. */
  public StandardBuiltins(YamlVersion yaml, @Nullable NetworkBuiltins network) {
    this.yaml = yaml;
    this.network = network;
  }

  private static Map<String, Family> familiesByName() {
    Map<String, Family> families = new HashMap<>();
    for (Family family : Family.values()) {
      for (String name : family.names()) {
        families.put(name, family);
      }
    }
    return families;
  }

  @Override
  public @Nullable Builtin get(String name) {
    Family family = FAMILIES.get(name);
    Map<String, Builtin> made = family == null ? own : SHARED;
    if (!made.containsKey(name)) {
      // A race makes a family twice, and every thread then gets the built-in that was put first.
      for (Builtin builtin : family == null ? ownFamily(name) : family.load(name)) {
        made.putIfAbsent(builtin.name(), builtin);
      }
    }
    return made.get(name);
  }

  private List<Builtin> ownFamily(String name) {
    if (YAML_READERS.contains(name)) {
      return Encodings.yamlReaders(yaml);
    }
    return network != null && NetworkBuiltins.NAMES.contains(name) ? network.all() : List.of();
  }

  @Override
  public Set<String> names() {
    Set<String> names = new HashSet<>(FAMILIES.keySet());
    names.addAll(YAML_READERS);
    if (network != null) {
      names.addAll(NetworkBuiltins.NAMES);
    }
    return names;
  }
}
