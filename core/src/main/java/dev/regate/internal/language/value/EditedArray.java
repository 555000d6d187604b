package dev.regate.internal.language.value;

import org.jspecify.annotations.Nullable;

/** A changed array. Policies read flat arrays, so it becomes one when it is first read. */
final class EditedArray {
  final EntryTree entries;
  final @Nullable Segment newest;
  private volatile @Nullable RegoArray flat;

  EditedArray(EntryTree entries, @Nullable Segment newest) {
    this.entries = entries;
    this.newest = newest;
  }

  /** Returns the value that an entry of a tree stands for. */
  static RegoValue resolve(Object stored) {
    return stored instanceof EditedArray array ? array.flat() : (RegoValue) stored;
  }

  RegoArray flat() {
    RegoArray known = flat;
    if (known == null) {
      RegoValue[] elements = new RegoValue[entries.size()];
      copy(entries, elements, 0);
      known = new RegoArray(elements, newest);
      flat = known;
    }
    return known;
  }

  private static void copy(EntryTree tree, RegoValue[] elements, int position) {
    if (tree instanceof EntryTree.Fork fork) {
      int own = position + fork.left().size();
      copy(fork.left(), elements, position);
      elements[own] = resolve(fork.entry().value());
      copy(fork.right(), elements, own + 1);
    } else {
      EntryTree.Stretch stretch = (EntryTree.Stretch) tree;
      RegoValue[] source = ((RegoArray) stretch.source()).elements;
      System.arraycopy(source, stretch.from(), elements, position, stretch.size());
    }
  }
}
