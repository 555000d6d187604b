package dev.regate.internal.enforcement.log;

import dev.regate.internal.operations.service.JitteredDelays;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Sends batches to a collector on its own thread, until each is accepted. Thread-safe. */
final class Uploader {
  /** How often it looks at the clock while events wait, and how often a flush retries. */
  static final long TICK_MILLIS = 100;

  private final BatchReceiver receiver;
  private final JitteredDelays delays;
  private final Clock clock;
  private final EventCounts counts;
  private final Outbox outbox;
  private final Thread thread;
  private long waitingSince;
  private long delayMillis;
  private boolean failing;

  /** Kept here, so that it outlasts a failure of the thread. */
  private @Nullable Batch sending;

  private int flushes;
  private boolean closed;

  Uploader(BatchReceiver receiver, LogSettings settings, EventCounts counts, Clock clock) {
    this.receiver = receiver;
    this.delays = new JitteredDelays(settings.minDelay, settings.maxDelay);
    this.clock = clock;
    this.counts = counts;
    this.outbox = new Outbox(counts, settings.uploadBytes, !settings.denyWhenFull);
    this.thread = Threads.start("regate-decision-upload", this::work);
  }

  synchronized void add(byte[] event) {
    boolean first = outbox.isEmpty();
    if (first && sending == null && !failing) {
      delay(delays.afterSuccess());
    }
    try {
      outbox.add(event);
      if (closed) {
        outbox.dropAll("it is closed");
      }
    } finally {
      if (first || (outbox.hasBatch() && !failing)) {
        notifyAll();
      }
    }
  }

  private void delay(Duration delay) {
    waitingSince = clock.millis();
    delayMillis = delay.toMillis();
  }

  private void work() {
    for (Batch batch = next(); batch != null; batch = next()) {
      sent(batch, receiver.offer(batch, counts) == null);
    }
  }

  private synchronized @Nullable Batch next() {
    while (!closed) {
      if (sending != null) {
        return sending;
      }
      if (failing || outbox.isEmpty()) {
        pause(outbox.isEmpty() ? 0 : TICK_MILLIS);
      }
      // A clock that is set back must not hold events up.
      boolean due = flushes > 0 || Math.abs(clock.millis() - waitingSince) >= delayMillis;
      if (due && !(failing && outbox.hasBatch())) {
        outbox.pack();
      }
      if (outbox.hasBatch() && (due || !failing)) {
        sending = outbox.take();
        return sending;
      } else if (!failing && !outbox.isEmpty()) {
        pause(TICK_MILLIS);
      }
    }
    return null;
  }

  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  private synchronized void pause(long millis) {
    // A sink may have left the flag set.
    Thread.interrupted();
    try {
      wait(millis);
    } catch (InterruptedException e) {
      // Closing is told by the field.
    }
  }

  private synchronized void sent(Batch batch, boolean accepted) {
    failing = !accepted;
    if (!accepted) {
      counts.failures.increment();
      // To the back, so that a batch which the collector never takes holds up no other.
      outbox.put(batch);
    }
    sending = null;
    notifyAll();
    if (accepted) {
      counts.settle(counts.delivered, batch.events(), batch.gzip().length);
    }
    delay(accepted ? delays.afterSuccess() : delays.afterFailure());
  }

  /** Returns whether all is delivered by a deadline on {@link System#nanoTime}. */
  synchronized boolean flush(long deadline) throws InterruptedException {
    flushes++;
    notifyAll();
    try {
      while (sending != null || !outbox.isEmpty()) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          return false;
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
      return true;
    } finally {
      flushes--;
    }
  }

  /** Drops what is left, and ends the thread. */
  void close() {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    Threads.stop(thread);
    synchronized (this) {
      outbox.dropAll("the log was closed before the collector had accepted them");
    }
  }
}
