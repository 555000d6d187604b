package dev.regate.spi;

import dev.regate.PolicyException;
import dev.regate.Value;
import dev.regate.internal.operations.store.StoreWrites;
import java.util.List;

/**
 * Changes an engine's data and modules for a remote client, following the rules of OPA's REST API.
 * Each call is atomic, and its change is kept only in this process. This interface is thread-safe.
 *
 * <p>A change survives reloads. However, if a bundle is later loaded whose roots cover the changed
 * path, the bundle wins. In this respect it differs from a change through {@link
 * dev.regate.LiveData}.
 *
 * <p>A call that fails changes nothing. It throws {@link PolicyException} if the modules would no
 * longer compile or no policy has loaded yet, and otherwise {@link RefusedWriteException}.
 */
public sealed interface RemoteWrites permits StoreWrites {
  /** Why a write is refused. */
  enum Reason {
    /** The document or module to change or remove does not exist. */
    NOT_FOUND,
    /** The path leads through a value that is not an object. */
    CONFLICT,
    /** The write is malformed, or its path overlaps a rule or the roots of a bundle. */
    INVALID
  }

  /** Thrown when a write is refused. Nothing has been changed. */
  final class RefusedWriteException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Reason reason;

    /** Creates an exception with a message that is safe to send to the client. */
    public RefusedWriteException(Reason reason, String message) {
      super(message, null, false, false);
      this.reason = reason;
    }

    /** Returns why the write was refused. */
    public Reason reason() {
      return reason;
    }
  }

  /**
   * Returns the ID by which clients refer to a module, which is its name without any leading {@code
   * /} or {@code ./}.
   */
  static String idOf(String moduleName) {
    return moduleName.replaceFirst("^(\\.?/)++", "");
  }

  /**
   * Sets the document at a path under {@code data}, and creates any missing parent objects. If the
   * path ends at an index of an array, the document is inserted there.
   *
   * @return false if nothing was written because {@code onlyIfAbsent} is true and the document
   *     already exists
   */
  boolean putData(List<String> path, Value document, boolean onlyIfAbsent);

  /** Applies a JSON Patch. The paths of its operations are relative to {@code path}. */
  void patchData(List<String> path, Value operations);

  /** Removes the document at a path under {@code data}. */
  void removeData(List<String> path);

  /**
   * Adds or replaces a module. If the replaced module came from a file, the file's version returns
   * when the file next changes.
   */
  void putModule(String id, String rego);

  /** Removes a module. If the module came from a file, it returns when the file next changes. */
  void removeModule(String id);
}
