package dev.regate.internal.language.value.host;

import dev.regate.internal.language.value.InputInterruption;

/**
 * Tells views that an index is reading ahead of the rules, so that they give only what is in
 * memory. A view can be reached through any value, so this goes by the thread. Its state is an
 * array, which keeps no class loader alive on a container's threads.
 */
public final class ReadAhead {
  private static final ThreadLocal<int[]> STATE = new ThreadLocal<>();
  private static final int DEPTH = 0;
  private static final int REFUSALS = 1;

  private static final class Refusal extends InputInterruption {
    Refusal() {
      super("no rule has reached this field yet");
    }
  }

  private ReadAhead() {}

  /** Returns this thread's state, which an evaluation holds so as to look it up only once. */
  public static int[] ofThread() {
    int[] state = STATE.get();
    if (state == null) {
      state = new int[2];
      STATE.set(state);
    }
    return state;
  }

  /**
   * Starts an evaluation, which the application may have called while another reads ahead. Returns
   * what {@link #resume} needs.
   */
  public static int suspend(int[] state) {
    int outerDepth = state[DEPTH];
    state[DEPTH] = 0;
    return outerDepth;
  }

  /** Ends the evaluation. */
  public static void resume(int[] state, int outerDepth) {
    state[DEPTH] = outerDepth;
  }

  public static void begin(int[] state) {
    state[DEPTH]++;
  }

  public static void end(int[] state) {
    state[DEPTH]--;
  }

  /** Returns a number that changes whenever a view refuses a field. */
  public static int refusals(int[] state) {
    return state[REFUSALS];
  }

  static boolean isOn() {
    return ofThread()[DEPTH] > 0;
  }

  static InputInterruption refusal() {
    ofThread()[REFUSALS]++;
    return new Refusal();
  }
}
