package dev.regate.cli.serve.authzen;

import dev.regate.Outcome;
import dev.regate.Value;
import dev.regate.Value.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An entity that a search may find. */
record Candidate(String id, Value entity) {
  private static final Logger LOG = LoggerFactory.getLogger(Candidate.class);

  /** Returns the entity with no other fields than these. */
  Value only(List<String> fields) {
    Map<String, Value> kept = new HashMap<>(entity.asMap());
    kept.keySet().retainAll(fields);
    return Value.of(kept);
  }

  static String path(Entity searched) {
    return "authzen/" + searched.key + "s";
  }

  /**
   * Reads the policy's candidates of a type, which is null for actions. They come in the order of
   * their IDs, and each ID comes once.
   */
  static List<Candidate> all(Entity searched, @Nullable Value type, Outcome outcome) {
    List<Candidate> found = new ArrayList<>();
    int malformed = 0;
    for (Value element : elements(searched, outcome)) {
      Value entity =
          !searched.hasType() && element.kind() == Kind.STRING
              ? Value.of(Map.of(searched.identifier, element))
              : element;
      try {
        searched.check(entity);
        if (type == null || type.equals(entity.field("type").orElseThrow())) {
          found.add(
              new Candidate(entity.field(searched.identifier).orElseThrow().asString(), entity));
        }
      } catch (AuthzenException e) {
        if (malformed++ == 0) {
          LOG.warn(
              "An AuthZEN search skips malformed candidates in {}. The first is skipped because {}",
              path(searched),
              e.getMessage());
        }
      }
    }
    found.sort(Comparator.comparing(Candidate::id));
    return distinct(found);
  }

  /** A failure is an error, since an empty answer would pass for a complete one. */
  private static List<Value> elements(Entity searched, Outcome outcome) {
    if (outcome instanceof Outcome.Undefined) {
      return List.of();
    } else if (outcome instanceof Outcome.Defined defined
        && (defined.value().kind() == Kind.SET || defined.value().kind() == Kind.ARRAY)) {
      return defined.value().asList();
    }
    LOG.warn(
        "An AuthZEN search has no candidates because {} {}",
        path(searched),
        outcome instanceof Outcome.Failed failed
            ? Decisions.describe(failed.problem())
            : "is neither a set nor an array");
    throw new AuthzenException(500, "the search has failed; see the server's log");
  }

  private static List<Candidate> distinct(List<Candidate> sorted) {
    int count = 0;
    for (int i = 0; i < sorted.size(); i++) {
      if (count == 0 || !sorted.get(i).id.equals(sorted.get(count - 1).id)) {
        sorted.set(count++, sorted.get(i));
      }
    }
    return sorted.subList(0, count);
  }
}
