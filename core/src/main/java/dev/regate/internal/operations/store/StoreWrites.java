package dev.regate.internal.operations.store;

import dev.regate.Value;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.Edit;
import dev.regate.internal.language.value.Edit.Operation;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.source.Sources;
import dev.regate.spi.RemoteWrites;
import dev.regate.spi.RemoteWrites.Reason;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Turns the writes of remote clients into changes of a store. */
public record StoreWrites(PolicyStore store) implements RemoteWrites {
  @Override
  public boolean putData(List<String> path, Value document, boolean onlyIfAbsent) {
    Edit edit = new Edit(Operation.UPSERT, List.copyOf(path), detach(document));
    return edit(
        List.of(edit),
        data -> {
          if (Edit.kindAt(data, path) != null) {
            return !onlyIfAbsent;
          }
          for (int steps = 1; steps < path.size(); steps++) {
            Value.Kind kind = Edit.kindAt(data, path.subList(0, steps + 1));
            Value.Kind parent = Edit.kindAt(data, path.subList(0, steps));
            if (kind == null && parent != null && parent != Value.Kind.OBJECT) {
              throw new RefusedWriteException(
                  Reason.CONFLICT,
                  "storage_write_conflict_error: /" + String.join("/", path.subList(0, steps)));
            }
          }
          return true;
        });
  }

  @Override
  public void patchData(List<String> path, Value operations) {
    edit(refusing(() -> Patches.below(path, detach(operations), maxDepth())), data -> true);
  }

  @Override
  public void removeData(List<String> path) {
    edit(List.of(Edit.removal(List.copyOf(path))), data -> true);
  }

  private boolean edit(List<Edit> edits, Predicate<RegoObject> wanted) {
    store.state().requireReady();
    return refusing(
        () ->
            store.editForClient(
                (data, loaded) -> {
                  edits.forEach(edit -> requireAllowed(edit, loaded));
                  if (!wanted.test(data)) {
                    return List.of();
                  }
                  RegoObject changed = data;
                  for (Edit edit : edits) {
                    changed = apply(edit, changed);
                  }
                  return edits;
                }));
  }

  private void requireAllowed(Edit edit, ParsedSource loaded) {
    String objection =
        edit.path().size() > maxDepth()
            ? "the path has more than " + maxDepth() + " steps"
            : loaded.objectionTo(edit.path());
    if (objection != null) {
      throw edit.misfit(objection);
    }
  }

  private static RegoObject apply(Edit edit, RegoObject data) {
    try {
      return edit.applyTo(data);
    } catch (IllegalArgumentException e) {
      throw edit.path().isEmpty()
          ? new RefusedWriteException(
              Reason.INVALID, "storage_invalid_patch_error: " + e.getMessage())
          : new RefusedWriteException(
              Reason.NOT_FOUND, "storage_not_found_error: " + e.getMessage());
    }
  }

  @Override
  public void putModule(String id, String rego) {
    if (id.isEmpty() || !RemoteWrites.idOf(id).equals(id)) {
      throw new RefusedWriteException(
          Reason.INVALID, "a policy's ID cannot be empty, or start with / or ./");
    }
    Problems problems = new Problems();
    Sources sources = store.compiler().newSources(problems);
    sources.addModule(id, rego);
    RegoModule module =
        ParsedSource.of(sources, store.compiler(), problems, false).modules().get(0);
    store.changeModules((written, sourced) -> written.with(id, module, sourced));
  }

  @Override
  public void removeModule(String id) {
    store.changeModules((written, sourced) -> written.with(id, null, sourced));
  }

  private int maxDepth() {
    return store.compiler().settings().limits().maxDepth();
  }

  private static RegoValue detach(Value value) {
    return LazyObject.detach((RegoValue) value);
  }

  private static <T> T refusing(Supplier<T> write) {
    try {
      return write.get();
    } catch (IllegalArgumentException e) {
      throw new RefusedWriteException(Reason.INVALID, String.valueOf(e.getMessage()));
    }
  }
}
