package dev.regate;

import dev.regate.internal.language.value.Edit;
import dev.regate.internal.language.value.Edit.Operation;
import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.store.Patches;
import dev.regate.internal.operations.store.PolicyStore;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes an engine's {@code data} while it runs. Each call is atomic, recompiles nothing, and is
 * seen by every evaluation that starts after it. A change overrides data from files and survives
 * reloads, but is kept only in this process. This class is thread-safe.
 *
 * <p>A path is a JSON Pointer whose first slash may be left out, as in {@code users/ana/roles/0}. A
 * document is anything that {@link Value#of} converts. If a change does not fit the existing data,
 * or its path overlaps a rule or the roots of a bundle, the call throws {@link
 * IllegalArgumentException} and changes nothing.
 */
public final class LiveData {
  private final PolicyStore store;
  private final int maxDepth;

  LiveData(PolicyStore store, int maxDepth) {
    this.store = store;
    this.maxDepth = maxDepth;
  }

  /**
   * Returns the data at a path, whether it was loaded or was written through this class. No rule is
   * evaluated.
   */
  public Optional<Value> get(String path) {
    return Optional.ofNullable(Edit.read(store.state().data(), Patches.path(path, maxDepth)));
  }

  /** Sets the document at a path, and creates any missing parent objects. */
  public void put(String path, @Nullable Object document) {
    Edit edit = new Edit(Operation.PUT, Patches.path(path, maxDepth), convert(document));
    store.edit(data -> List.of(edit));
  }

  /**
   * Adds an element to the end of the array at a path. If nothing is at the path, the array is
   * created.
   */
  public void append(String path, @Nullable Object element) {
    List<String> array = Patches.path(path, maxDepth);
    RegoValue value = convert(element);
    store.edit(data -> List.of(appending(data, array, value)));
  }

  private static Edit appending(RegoObject data, List<String> array, RegoValue element) {
    Edit creation = new Edit(Operation.PUT, array, RegoArray.of(element));
    Value.Kind kind = Edit.kindAt(data, array);
    if (kind == null) {
      return creation;
    } else if (kind != Value.Kind.ARRAY) {
      throw creation.misfit("it is not an array");
    }
    return new Edit(Operation.ADD, Stream.concat(array.stream(), Stream.of("-")).toList(), element);
  }

  /** Removes the document at a path, and returns whether there was one. */
  public boolean remove(String path) {
    List<String> steps = Patches.path(path, maxDepth);
    return store.edit(
        data -> Edit.kindAt(data, steps) == null ? List.of() : List.of(Edit.removal(steps)));
  }

  /**
   * Applies a JSON Patch, which is a list of objects with {@code op}, {@code path} and {@code
   * value}. Either all operations take effect or none does. As in OPA, the supported operations are
   * {@code add}, {@code replace} and {@code remove}.
   */
  public void patch(Object operations) {
    List<Edit> edits = Patches.jsonPatch(convert(operations), maxDepth);
    store.edit(data -> edits);
  }

  private RegoValue convert(@Nullable Object document) {
    return LazyObject.detach(JavaValues.from(document, maxDepth));
  }
}
