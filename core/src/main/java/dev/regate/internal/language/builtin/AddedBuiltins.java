package dev.regate.internal.language.builtin;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Built-ins that lie over others. */
final class AddedBuiltins implements Builtins {
  private final Builtins base;
  private final Map<String, Builtin> added = new HashMap<>();

  AddedBuiltins(Builtins base, Collection<Builtin> more) {
    this.base = base;
    addAll(base.added());
    addAll(more);
  }

  private void addAll(Collection<Builtin> builtins) {
    for (Builtin builtin : builtins) {
      added.put(builtin.name(), builtin);
    }
  }

  @Override
  public @Nullable Builtin get(String name) {
    Builtin builtin = added.get(name);
    return builtin == null ? base.get(name) : builtin;
  }

  @Override
  public Set<String> names() {
    Set<String> names = new HashSet<>(base.names());
    names.addAll(added.keySet());
    return names;
  }

  @Override
  public Collection<Builtin> added() {
    return Collections.unmodifiableCollection(added.values());
  }
}
