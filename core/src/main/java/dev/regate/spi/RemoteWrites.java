package dev.regate.spi;

import dev.regate.PolicyException;
import dev.regate.Value;
import dev.regate.internal.operations.store.StoreWrites;
import java.util.List;

/**
 * Changes data and modules for a remote client, by the rules of OPA's REST API. Each call is
 * atomic, and what it writes lives only in this process. Thread-safe.
 *
 * <p>A write survives reloads. Unlike {@link dev.regate.LiveData}, it gives way to a bundle whose
 * roots come to cover it. A call that changes nothing throws {@link RefusedWriteException}, or {@link
 * PolicyException} if the modules would not compile or there is no policy yet.
 */
public sealed interface RemoteWrites permits StoreWrites {
  /** Why a write is refused. */
  enum Reason {
    /** What it changes or removes does not exist. */
    NOT_FOUND,
    /** Its path leads through something other than an object. */
    CONFLICT,
    /** It is malformed, or meets a rule or a bundle's roots. */
    INVALID
  }

  /** A write is refused, and nothing has changed. */
  final class RefusedWriteException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Reason reason;

    /** Takes a message that is fit for the client. */
    public RefusedWriteException(Reason reason, String message) {
      super(message, null, false, false);
      this.reason = reason;
    }

    /** Returns the kind of cause. */
    public Reason reason() {
      return reason;
    }
  }

  /** Returns the ID by which clients know a module: its name, less any leading slash or "./". */
  static String idOf(String moduleName) {
    return moduleName.replaceFirst("^(\\.?/)++", "");
  }

  /**
   * Sets a document, and makes the objects that lead to it. At an array's index, it inserts.
   *
   * @return false if it was to be written only if absent, and is not absent
   */
  boolean putData(List<String> path, Value document, boolean onlyIfAbsent);

  /** Applies a JSON Patch whose paths start at the given one. */
  void patchData(List<String> path, Value operations);

  /** Removes a document. */
  void removeData(List<String> path);

  /** Adds or replaces a module. A file's module comes back when that file changes. */
  void putModule(String id, String rego);

  /** Removes a module. A file's module comes back when that file changes. */
  void removeModule(String id);
}
