package dev.regate.internal.enforcement.log;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Events that wait for upload, in the log's budget. Not thread-safe. */
final class Outbox {
  /** Covers an array's header, and what gzip adds to an event that does not compress. */
  static final int OVERHEAD = 64;

  /** How well events are taken to compress, where that has not been measured. */
  private static final int ASSUMED_RATIO = 8;

  /** A batch is full, at the latest, when its events take one part in so many of the budget. */
  private static final int BUDGET_SHARE = 8;

  /** Bounds what waits uncompressed, and what the collector has to unpack at once. */
  private static final int HIGHEST_RATIO = 32;

  /** A batch that turns out too large is compressed again, so the aim is a little below. */
  private static final double FILL = 0.92;

  private final EventCounts counts;
  private final int uploadBytes;
  private final boolean mayDrop;
  private final List<byte[]> loose = new ArrayList<>();
  private final Deque<Batch> batches = new ArrayDeque<>();
  private long looseBytes;
  private long batchBytes;

  /** Follows how well the events compress, since an upload costs much whatever its size. */
  private long fullBytes;

  Outbox(EventCounts counts, int uploadBytes, boolean mayDrop) {
    this.counts = counts;
    this.uploadBytes = uploadBytes;
    this.mayDrop = mayDrop;
    this.fullBytes = fullBatchBytes(uploadBytes, counts.budget);
  }

  /** Returns how many bytes of events are worth an upload. */
  static long fullBatchBytes(int uploadBytes, MemoryBudget budget) {
    return fullBatchBytes(uploadBytes, ASSUMED_RATIO, budget);
  }

  private static long fullBatchBytes(int uploadBytes, double ratio, MemoryBudget budget) {
    return Math.min((long) (uploadBytes * ratio), budget.limit() / BUDGET_SHARE);
  }

  /** Takes over an event, and its share of the budget: its length and the overhead. */
  void add(byte[] event) {
    loose.add(event);
    looseBytes += event.length + OVERHEAD;
    if (looseBytes >= fullBytes) {
      double unpacked = (double) looseBytes;
      long before = batchBytes;
      pack();
      double ratio = Math.min(FILL * unpacked / (double) (batchBytes - before), HIGHEST_RATIO);
      fullBytes = fullBatchBytes(uploadBytes, ratio, counts.budget);
    }
    // The other half stays free, so that a collector's outage costs the other destinations nothing.
    while (mayDrop && batchBytes > counts.budget.limit() / 2) {
      dropOldest("the collector does not take them, and the buffer is full");
    }
  }

  void pack() {
    if (!loose.isEmpty()) {
      long before = batchBytes;
      Batch.pack(loose, uploadBytes).forEach(this::put);
      counts.budget.giveBack(looseBytes - (batchBytes - before));
      loose.clear();
      looseBytes = 0;
    }
  }

  void put(Batch batch) {
    batches.add(batch);
    batchBytes += batch.gzip().length;
  }

  Batch take() {
    Batch batch = batches.remove();
    batchBytes -= batch.gzip().length;
    return batch;
  }

  boolean hasBatch() {
    return !batches.isEmpty();
  }

  boolean isEmpty() {
    return batches.isEmpty() && loose.isEmpty();
  }

  void dropAll(String cause) {
    pack();
    while (hasBatch()) {
      dropOldest(cause);
    }
  }

  private void dropOldest(String cause) {
    Batch batch = take();
    counts.drop(batch.events(), batch.gzip().length, cause);
  }
}
