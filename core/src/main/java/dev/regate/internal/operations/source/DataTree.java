package dev.regate.internal.operations.source;

import dev.regate.ErrorCode;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Merges documents into one. Objects merge, and any other overlap is a problem. */
public final class DataTree {
  private final int maxDepth;
  private final Problems problems;
  private final Branch root = new Branch();

  /** An object that is still open. Only those that overlap are opened, so merging is linear. */
  private static final class Branch {
    final Map<RegoValue, Branch> open = new HashMap<>();
    final Map<RegoValue, RegoValue> closed = new HashMap<>();

    RegoObject build() {
      ObjectBuilder object = RegoObject.builder();
      for (Map.Entry<RegoValue, RegoValue> entry : closed.entrySet()) {
        object.put(entry.getKey(), entry.getValue());
      }
      for (Map.Entry<RegoValue, Branch> entry : open.entrySet()) {
        object.put(entry.getKey(), entry.getValue().build());
      }
      return object.build();
    }
  }

  public DataTree(int maxDepth, Problems problems) {
    this.maxDepth = maxDepth;
    this.problems = problems;
  }

  public RegoObject build() {
    return root.build();
  }

  public void place(String name, List<String> path, RegoValue document) {
    Location file = Location.inFile(name);
    if (path.size() > maxDepth) {
      problems.add(ErrorCode.DEPTH_LIMIT, file, "lies more than " + maxDepth + " folders deep");
      return;
    }
    RegoValue placed = document;
    for (int i = path.size() - 1; i >= 0; i--) {
      placed = RegoObject.builder().put(path.get(i), placed).build();
    }
    if (placed instanceof RegoObject object) {
      merge(file, "data", root, object);
    } else {
      problems.add(
          ErrorCode.LOAD,
          file,
          "data at the root must be an object, but is of type " + placed.typeName());
    }
  }

  private void merge(Location file, String path, Branch into, RegoObject added) {
    for (int i = 0; i < added.size(); i++) {
      RegoValue key = added.keyAt(i);
      if (!into.open.containsKey(key) && into.closed.putIfAbsent(key, added.valueAt(i)) == null) {
        continue;
      }
      String keyPath = path + "[" + key + "]";
      if (into.closed.get(key) instanceof RegoObject earlier) {
        Branch opened = new Branch();
        merge(file, keyPath, opened, earlier);
        into.closed.remove(key);
        into.open.put(key, opened);
      }
      Branch branch = into.open.get(key);
      if (branch != null && added.valueAt(i) instanceof RegoObject object) {
        merge(file, keyPath, branch, object);
      } else {
        problems.add(ErrorCode.LOAD, file, keyPath + " is already set by other data");
      }
    }
  }
}
