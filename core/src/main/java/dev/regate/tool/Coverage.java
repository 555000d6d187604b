package dev.regate.tool;

import java.util.Collections;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The lines of the policies that evaluations did and did not reach. As in OPA, a rule's head is
 * covered when the rule succeeds, and an expression is covered when it is evaluated. Instances are
 * immutable.
 *
 * @param files the lines of each module, by the module's name. A module with no lines to cover is
 *     left out.
 */
public record Coverage(NavigableMap<String, Lines> files) {
  /** Copies the map. */
  public Coverage {
    files = Collections.unmodifiableNavigableMap(new TreeMap<>(files));
  }

  /**
   * The covered and uncovered line numbers of one file, counted from 1. No line is in both sets.
   */
  public record Lines(NavigableSet<Integer> covered, NavigableSet<Integer> notCovered) {
    /** Copies the sets. */
    public Lines {
      covered = Collections.unmodifiableNavigableSet(new TreeSet<>(covered));
      notCovered = Collections.unmodifiableNavigableSet(new TreeSet<>(notCovered));
    }
  }
}
