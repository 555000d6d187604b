package dev.regate.internal.language.builtin;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The built-ins that a policy may call. Safe to share between threads. */
public interface Builtins {
  /** Returns the built-in of a name, if there is one. The first call may load its classes. */
  @Nullable Builtin get(String name);

  Set<String> names();

  /** Returns those that {@link #with} has added. */
  default Collection<Builtin> added() {
    return List.of();
  }

  /** Returns these built-ins and more, which replace any of the same name. */
  default Builtins with(Collection<Builtin> more) {
    return new AddedBuiltins(this, more);
  }
}
