package dev.regate.internal.enforcement.log;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One thread and its queue, which the caller bounds. Thread-safe. */
final class Worker {
  /** Work that is either run or abandoned, once. */
  interface Job extends Runnable {
    void abandon();
  }

  static final long SHORT_NAP_NANOS = 1_000_000;

  /** Under load the thread naps instead of waiting, so that no request pays for waking it. */
  private final long napNanos;

  /** Taken from without the lock, which a request may hold while it is kept off the CPU. */
  private final Queue<Job> jobs = new ConcurrentLinkedQueue<>();

  private final Runnable whenIdle;
  private final Thread thread;
  private boolean waiting;
  private boolean closed;

  Worker(String name) {
    this(name, SHORT_NAP_NANOS);
  }

  Worker(String name, long napNanos) {
    this(name, napNanos, () -> {});
  }

  /** The thread runs {@code whenIdle} each time that it has emptied the queue. */
  Worker(String name, Runnable whenIdle) {
    this(name, SHORT_NAP_NANOS, whenIdle);
  }

  private Worker(String name, long napNanos, Runnable whenIdle) {
    this.napNanos = napNanos;
    this.whenIdle = whenIdle;
    thread = Threads.start(name, this::work);
  }

  /** Returns false once it is closed. */
  synchronized boolean offer(Job job) {
    if (!closed) {
      jobs.add(job);
      if (waiting) {
        waiting = false;
        notifyAll();
      }
    }
    return !closed;
  }

  private void work() {
    try {
      for (Job job = next(); job != null; job = next()) {
        job.run();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private @Nullable Job next() throws InterruptedException {
    Job job = jobs.poll();
    if (job != null) {
      return job;
    }
    whenIdle.run();
    LockSupport.parkNanos(napNanos);
    job = jobs.poll();
    return job != null ? job : await();
  }

  private synchronized @Nullable Job await() throws InterruptedException {
    while (jobs.isEmpty() && !closed) {
      // A listener may have left the flag set. Closing is told by the field.
      Thread.interrupted();
      waiting = true;
      wait();
    }
    return jobs.poll();
  }

  /** Returns whether all that is queued now is done by a deadline on {@link System#nanoTime}. */
  boolean drain(long deadline) throws InterruptedException {
    CountDownLatch reached = new CountDownLatch(1);
    Job marker =
        new Job() {
          @Override
          public void run() {
            reached.countDown();
          }

          @Override
          public void abandon() {}
        };
    boolean open = offer(marker);
    LockSupport.unpark(thread);
    return open && reached.await(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
  }

  /** Works until the deadline, abandons what is left, and ends the thread. */
  void close(long deadline) {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    LockSupport.unpark(thread);
    Threads.join(thread, deadline);
    for (Job job = jobs.poll(); job != null; job = jobs.poll()) {
      job.abandon();
    }
    Threads.stop(thread);
  }
}
