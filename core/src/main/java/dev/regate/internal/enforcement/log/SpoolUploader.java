package dev.regate.internal.enforcement.log;

import dev.regate.internal.enforcement.spool.Spool;
import dev.regate.internal.operations.service.JitteredDelays;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends a spool's events to a collector in order, on its own thread. Thread-safe. */
final class SpoolUploader {
  private static final long REFUSED_RETRY_MILLIS = Duration.ofMinutes(1).toMillis();

  /** How many of the refused events may go before the others get a turn. */
  private static final int REFUSED_IN_A_ROW = 16;

  private final Spool spool;
  private final Spool refused;
  private final Consumer<byte[]> setAside;
  private final BatchReceiver receiver;
  private final EventCounts counts;
  private final Clock clock;
  private final JitteredDelays delays;
  private final Refusals refusals;
  private final Throttle complaints;
  private final int uploadBytes;
  private final long batchBytes;
  private final AtomicLong addedBytes = new AtomicLong();
  private final Thread thread;

  /** The events before this number have waited long enough. */
  private long dueUntil;

  /** The events before this number have left the spool, and the counts say so. */
  private long countedUntil;

  private long waitingSince;
  private long delayMillis;
  private boolean failing;
  private long refusedTriedAt;
  private int flushes;
  private volatile boolean closed;

  SpoolUploader(
      Spool spool,
      Spool refused,
      Consumer<byte[]> setAside,
      BatchReceiver receiver,
      LogSettings settings,
      EventCounts counts,
      Clock clock) {
    this.spool = spool;
    this.refused = refused;
    this.setAside = setAside;
    this.receiver = receiver;
    this.counts = counts;
    this.clock = clock;
    this.delays = new JitteredDelays(settings.minDelay, settings.maxDelay);
    this.refusals = new Refusals(clock);
    this.complaints = Throttle.forComplaints(clock);
    this.uploadBytes = settings.uploadBytes;
    this.batchBytes = Outbox.fullBatchBytes(uploadBytes, counts.budget);
    this.dueUntil = spool.end();
    this.countedUntil = spool.position();
    this.refusedTriedAt = clock.millis() - REFUSED_RETRY_MILLIS;
    delay(delays.afterSuccess());
    this.thread = Threads.start("regate-decision-upload", this::work);
  }

  void added(int bytes) {
    long before = addedBytes.getAndAdd(bytes);
    if (before < batchBytes && before + bytes >= batchBytes) {
      wake();
    }
  }

  private synchronized void wake() {
    notifyAll();
  }

  private void work() {
    while (!closed) {
      // A sink may have left the flag set, and it would fail the reading of a file.
      Thread.interrupted();
      try {
        for (int i = 0; i < REFUSED_IN_A_ROW && isRefusedDue(); i++) {
          retryRefused();
        }
        if (isDue()) {
          failing = !uploadOldest();
          delay(failing ? delays.afterFailure() : delays.afterSuccess());
        }
      } catch (IOException e) {
        counts.failures.increment();
        EventCounts.warn(complaints, "The decision log cannot read its spool: " + e);
        failing = true;
        delay(delays.afterFailure());
      }
      publishProgress();
    }
  }

  private boolean isRefusedDue() {
    return !failing && refused.size() > 0 && hasPassed(refusedTriedAt, REFUSED_RETRY_MILLIS);
  }

  private synchronized void publishProgress() {
    countedUntil = spool.position();
    notifyAll();
  }

  /** Waits for a tick at most. */
  @SuppressWarnings("WaitNotInLoop") // The caller loops.
  private synchronized boolean isDue() {
    boolean full = addedBytes.get() >= batchBytes;
    boolean urgent = full || spool.position() < dueUntil || (flushes > 0 && spool.size() > 0);
    if (!closed && (failing || !urgent)) {
      try {
        wait(Uploader.TICK_MILLIS);
      } catch (InterruptedException e) {
        // Closing is told by the field.
      }
    }
    boolean waited = flushes > 0 || hasPassed(waitingSince, delayMillis);
    if (waited || (full && !failing)) {
      addedBytes.set(0);
      dueUntil = spool.end();
    }
    return !closed && spool.position() < dueUntil && (waited || !failing);
  }

  /** A clock that is set back must not hold events up. */
  private boolean hasPassed(long since, long millis) {
    return Math.abs(clock.millis() - since) >= millis;
  }

  private void delay(Duration delay) {
    waitingSince = clock.millis();
    delayMillis = delay.toMillis();
  }

  /** Returns false if the next attempt has to wait. */
  private boolean uploadOldest() throws IOException {
    Spool.Run run = spool.peek(refusals.batchLimit(), batchBytes);
    if (run.events().isEmpty()) {
      return true;
    }
    long next = run.first();
    for (Batch batch : Batch.pack(run.events(), uploadBytes)) {
      Throwable failure = send(batch);
      if (failure != null) {
        return switch (refusals.failed(batch.events(), receiver.mayBeRefusal(failure))) {
          case RETRY_LATER -> false;
          case RETRY_SMALLER -> true;
          case TRY_ANOTHER_EVENT -> judge(next, run.events().get((int) (next - run.first())));
        };
      }
      next += batch.events();
      delivered(spool, next);
      refusals.progressed();
    }
    return true;
  }

  /** Sets an event aside if the collector takes a later one, and then still refuses it. */
  private boolean judge(long number, byte[] event) throws IOException {
    byte[] later = laterEvent(number);
    if (later == null || !accepts(later)) {
      return false;
    }
    // Twice, since a balancer may send every other upload to a server that is broken.
    boolean taken = accepts(event);
    if (taken || accepts(event)) {
      delivered(spool, number + 1);
    } else if (!closed && spool.position() == number) {
      refusedTriedAt = refused.size() == 0 ? clock.millis() : refusedTriedAt;
      moveAside(spool, number, event);
      EventCounts.warn(
          complaints,
          "The decision log's collector refuses an event, although it"
              + " accepts others. The event is kept in the subfolder \"refused\""
              + " of the spool directory, and will be tried again");
    }
    refusals.progressed();
    return true;
  }

  /** Picks by chance, near or far, since refused events may come in runs. */
  private byte @Nullable [] laterEvent(long number) throws IOException {
    long later = spool.end() - number - 1;
    if (later <= 0) {
      return null;
    }
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return spool.find(random.nextBoolean() ? number + later : number + 1 + random.nextLong(later));
  }

  /** One that is refused again goes behind the others, and they wait for the next round. */
  private void retryRefused() throws IOException {
    Spool.Run run = refused.peek(1, 1);
    if (run.events().isEmpty()) {
      return;
    }
    byte[] event = run.events().get(0);
    if (accepts(event)) {
      delivered(refused, run.first() + 1);
      return;
    }
    refusedTriedAt = clock.millis();
    if (!closed && refused.size() > 1 && refused.hasRoomFor(2L * event.length)) {
      moveAside(refused, run.first(), event);
    }
  }

  /** Copies first, so that a crash leaves the event twice rather than never. */
  private void moveAside(Spool from, long number, byte[] event) {
    counts.queued.increment();
    setAside.accept(event);
    counts.queued.add(-from.removeBefore(number + 1));
  }

  private void delivered(Spool from, long until) {
    counts.settle(counts.delivered, from.removeBefore(until), 0);
  }

  private boolean accepts(byte[] event) {
    return send(Batch.pack(List.of(event), uploadBytes).get(0)) == null;
  }

  private @Nullable Throwable send(Batch batch) {
    if (closed) {
      return new IOException("the log is closed");
    }
    Throwable failure = receiver.offer(batch, counts);
    Thread.interrupted();
    if (failure != null) {
      counts.failures.increment();
    }
    return failure;
  }

  /**
   * Returns whether all so far is uploaded or set aside by a deadline on {@link System#nanoTime}.
   */
  synchronized boolean flush(long deadline) throws InterruptedException {
    long until = spool.end();
    flushes++;
    notifyAll();
    try {
      while (countedUntil < until) {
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

  void close() {
    closed = true;
    wake();
    Threads.stop(thread);
  }
}
