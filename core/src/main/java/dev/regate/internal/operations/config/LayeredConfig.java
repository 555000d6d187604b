package dev.regate.internal.operations.config;

import dev.regate.Limits;
import dev.regate.Value;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.source.SourceReader;
import dev.regate.spi.OpaConfig;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Merges the layers of OPA's configuration. */
public final class LayeredConfig implements OpaConfig {
  public static final LayeredConfig EMPTY = new LayeredConfig(RegoObject.empty(), "");

  private final RegoObject document;

  /** The first of several services that were given as a list, or empty. */
  private final String firstService;

  private LayeredConfig(RegoObject document, String firstService) {
    this.document = document;
    this.firstService = firstService;
  }

  @Override
  public LayeredConfig with(Path file, Map<String, String> environment) {
    Problems problems = new Problems();
    RegoValue read = new SourceReader(Limits.defaults(), problems).document(file);
    if (read == null) {
      // Without the line of the file, which may hold a secret.
      throw new IllegalArgumentException(problems.inSourceOrder().get(0).toString());
    }
    return with(read, environment);
  }

  @Override
  public LayeredConfig with(Value layer, Map<String, String> environment) {
    return with(Variables.substitute((RegoValue) layer, environment));
  }

  /** Adds one key, whose parts are separated by dots. */
  public LayeredConfig with(String key, String value) {
    List<String> parts = List.of(key.split("\\.", -1));
    if (parts.contains("") || parts.size() > Limits.defaults().maxDepth()) {
      throw new IllegalArgumentException("there is no OPA setting " + key);
    }
    // A source of AWS keys may need no setting, and text has no other way to turn it on.
    boolean empty = value.equals("{}") && key.matches(".*[-_]credentials");
    RegoValue layer = empty ? RegoObject.empty() : RegoString.of(value);
    for (int i = parts.size() - 1; i >= 0; i--) {
      layer = RegoObject.builder().put(parts.get(i), layer).build();
    }
    return with(layer);
  }

  @Override
  public LayeredConfig with(Value layer) {
    if (layer instanceof RegoObject object) {
      return new LayeredConfig(
          merge(document, withServicesByName(object)),
          object.get("services") instanceof RegoArray list && list.size() > 1
              ? new Section("services", list.valueAt(0)).required("name")
              : firstService);
    } else if (layer.kind() == Value.Kind.NULL) {
      return this;
    }
    throw new IllegalArgumentException("OPA's configuration must be an object");
  }

  public LayeredConfig with(LayeredConfig overrides) {
    return new LayeredConfig(
        merge(document, overrides.document),
        overrides.firstService.isEmpty() ? firstService : overrides.firstService);
  }

  @Override
  public RegoObject document() {
    if (document.size() == 0) {
      // Most engines have none, and need not compile the patterns for variables.
      return document;
    }
    return Variables.resolve(firstService.isEmpty() ? document : withFirstService());
  }

  /** Names the service of each bundle that has none, since the document keeps no order. */
  private RegoObject withFirstService() {
    ObjectBuilder whole = RegoObject.builder().putAll(document);
    if (document.get("bundle") instanceof RegoObject older) {
      whole.put("bundle", withFirstService(older));
    }
    if (document.get("bundles") instanceof RegoObject bundles) {
      ObjectBuilder named = RegoObject.builder();
      for (int i = 0; i < bundles.size(); i++) {
        named.put(bundles.keyAt(i), withFirstService(bundles.valueAt(i)));
      }
      whole.put("bundles", named.build());
    }
    return whole.build();
  }

  private RegoValue withFirstService(RegoValue bundle) {
    if (!(bundle instanceof RegoObject given)
        || given.get("service") != null
        || (given.get("resource") instanceof RegoString resource
            && resource.asString().startsWith("file://"))) {
      return bundle;
    }
    return RegoObject.builder().putAll(given).put("service", RegoString.of(firstService)).build();
  }

  @Override
  public Section read() {
    return read(document());
  }

  /** Reads what {@link #document} has given, which warns of unset variables each time. */
  public static Section read(RegoObject document) {
    return new Section("", document.size() == 0 ? document : OlderForms.rewrite(document));
  }

  /** OPA also takes a list of services, each with its name. */
  private static RegoObject withServicesByName(RegoObject layer) {
    if (!(layer.get("services") instanceof RegoArray list)) {
      return layer;
    }
    ObjectBuilder services = RegoObject.builder();
    for (RegoValue service : list.elements()) {
      String name = new Section("services", service).required("name");
      if (services.replace(RegoString.of(name), service) != null) {
        throw new IllegalArgumentException("OPA's configuration has two services named " + name);
      }
    }
    return RegoObject.builder().putAll(layer).put("services", services.build()).build();
  }

  private static RegoObject merge(RegoObject below, RegoObject above) {
    if (above.size() == 0) {
      return below;
    }
    ObjectBuilder merged = RegoObject.builder().putAll(below);
    Set<String> known = below.asMap().keySet();
    above
        .asMap()
        .forEach(
            (written, value) -> {
              String key = Section.spelling(written, known);
              merged.put(
                  key,
                  below.get(key) instanceof RegoObject lower && value instanceof RegoObject upper
                      ? merge(lower, upper)
                      : (RegoValue) value);
            });
    return merged.build();
  }
}
