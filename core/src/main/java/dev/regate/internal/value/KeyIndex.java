package dev.regate.internal.value;

import java.util.Arrays;

/** A hash table over sorted keys. Its fields are final, so it may be published by a data race. */
final class KeyIndex {
  /** Up to this many keys, a scan beats hashing. */
  static final int SCAN_LIMIT = 8;

  /** Past this, binary search takes over, so that keys chosen to collide cannot slow us down. */
  private static final int MAX_PROBES = 8;

  private final RegoValue[] keys;
  private final int[] positionsPlusOne;

  KeyIndex(RegoValue[] sortedKeys) {
    int[] table = new int[Integer.highestOneBit(sortedKeys.length) * 4];
    for (int i = 0; i < sortedKeys.length; i++) {
      int home = home(sortedKeys[i]);
      for (int probe = 0; probe < MAX_PROBES; probe++) {
        int slot = (home + probe) & (table.length - 1);
        if (table[slot] == 0) {
          table[slot] = i + 1;
          break;
        }
      }
    }
    this.keys = sortedKeys;
    this.positionsPlusOne = table;
  }

  static int scan(RegoValue[] keys, RegoValue key) {
    for (int i = 0; i < keys.length; i++) {
      if (key.equals(keys[i])) {
        return i;
      }
    }
    return -1;
  }

  /** Returns the key's position, or a negative number. */
  int find(RegoValue key) {
    int home = home(key);
    for (int probe = 0; probe < MAX_PROBES; probe++) {
      int position = positionsPlusOne[(home + probe) & (positionsPlusOne.length - 1)] - 1;
      if (position < 0 || key.equals(keys[position])) {
        return position;
      }
    }
    return Arrays.binarySearch(keys, key);
  }

  private static int home(RegoValue key) {
    int mixed = key.hashCode() * 0x9E3779B9;
    return mixed ^ (mixed >>> 16);
  }
}
