package dev.regate.internal.language.compile;

import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code opa.runtime()} gives: chosen variables, and the configuration less its secrets. */
public final class RuntimeDocument {
  /** Left out wherever they come below the name of a service, a key or the like. */
  private static final Set<String> SECRET_KEYS =
      Set.of("credentials", "headers", "key", "private_key");

  /** Nothing checks what these hold, so any of it may be secret. */
  private static final Set<String> UNCHECKED_SECTIONS = Set.of("distributed_tracing", "storage");

  private static final Set<String> ADDRESS_KEYS = Set.of("url", "resource");
  private static final String USER_OR_QUERY = "(?s)(?<=://)[^?#]*@|[?#].*";
  private static final String NUMBER_KEY = ".*[-_](seconds?|bytes|events|size)";

  private final Set<String> variables;
  private final RegoObject value;

  public RuntimeDocument(Collection<String> variables, RegoObject config) {
    this.variables = Set.copyOf(variables);
    ObjectBuilder runtime = RegoObject.builder();
    if (!variables.isEmpty()) {
      ObjectBuilder env = RegoObject.builder();
      for (String name : variables) {
        Optional.ofNullable(System.getenv(name))
            .ifPresent(text -> env.put(name, RegoString.of(text)));
      }
      runtime.put("env", env.build());
    }
    if (config.size() > 0) {
      runtime.put("config", shown(List.of(), config));
    }
    this.value = runtime.build();
  }

  RegoObject value() {
    return value;
  }

  private static RegoValue shown(List<String> path, RegoValue part) {
    if (part instanceof RegoObject object) {
      ObjectBuilder shown = RegoObject.builder();
      for (int i = 0; i < object.size(); i++) {
        String key = object.keyAt(i).asString();
        // The configuration takes hyphens for the underscores of OPA's keys.
        String name = isNamedByUser(path) ? key : key.replace('-', '_');
        List<String> below = Stream.concat(path.stream(), Stream.of(name)).toList();
        if (!isSecret(below)) {
          shown.put(name, shown(below, object.valueAt(i)));
        }
      }
      return shown.build();
    }
    return part instanceof RegoString && !isLabel(path)
        ? shown(path.get(path.size() - 1), part.asString())
        : part;
  }

  /** A setting or a variable gives any value as text, where OPA has a boolean or a number. */
  private static RegoValue shown(String key, String text) {
    if (ADDRESS_KEYS.contains(key)) {
      return RegoString.of(text.replaceAll(USER_OR_QUERY, ""));
    } else if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
      return RegoBoolean.of(Boolean.parseBoolean(text));
    }
    return key.matches(NUMBER_KEY) && text.matches("[0-9]{1,18}")
        ? RegoNumber.of(Long.parseLong(text))
        : RegoString.of(text);
  }

  private static boolean isNamedByUser(List<String> parent) {
    return !parent.isEmpty()
        && (parent.get(0).equals("plugins")
            || isLabel(parent)
            || (parent.size() == 1
                && List.of("bundles", "keys", "services").contains(parent.get(0))));
  }

  private static boolean isLabel(List<String> path) {
    return path.get(0).equals("labels");
  }

  private static boolean isSecret(List<String> path) {
    return UNCHECKED_SECTIONS.contains(path.get(0))
        || (!isLabel(path) && path.stream().skip(2).anyMatch(SECRET_KEYS::contains));
  }

  /**
   * Returns why a part is undefined here that OPA would give, or null if it is not.
   *
   * @param path the keys below {@code opa.runtime()}, as far as they are constant
   */
  public @Nullable String whyHidden(List<String> path) {
    if (path.isEmpty() || path.equals(List.of("env"))) {
      return variables.isEmpty()
          ? "shows no environment variable, unless the setting show-environment lists it"
          : null;
    }
    return switch (path.get(0)) {
      case "env" ->
          variables.contains(path.get(1))
              ? null
              : "is undefined, unless show-environment lists " + path.get(1);
      case "config" -> whyHiddenInConfig(path.subList(1, path.size()));
      default -> "is undefined: Regate gives only env (see show-environment) and config";
    };
  }

  private @Nullable String whyHiddenInConfig(List<String> path) {
    if (value.get("config") == null) {
      return "is undefined, because opa-config and the opa.* settings give no configuration";
    }
    return !path.isEmpty() && isSecret(path)
        ? "is undefined, because this part of opa-config may hold a secret; use labels instead"
        : null;
  }
}
