package dev.regate.internal.enforcement.log;

import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.ValueWriter;
import dev.regate.log.DecisionListener;
import dev.regate.metrics.Statistic;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes decisions from any thread without waiting, and delivers their events. */
public final class EventLog {
  private static final Logger CONSOLE = LoggerFactory.getLogger("dev.regate.decisions");

  /** OPA marks its console events so, and log pipelines select them by it. */
  private static final String CONSOLE_START =
      "{\"msg\":\"Decision Log\",\"type\":\"openpolicyagent.org/decision_logs\",";

  /** The fastest that requests are expected to fill the buffer. */
  private static final long MOST_BYTES_PER_NANO = 4;

  private static final long LONGEST_NAP_NANOS = 8_000_000;

  private static final byte[] NO_JSON = {};
  private static final String TOO_FAST =
      "there are more decisions per second than decision-logs.max-per-second allows";
  private static final String BUFFER_FULL =
      "undelivered events have filled the memory that decision-logs.buffer-bytes allows";

  private final Events events;
  private final EventCounts counts;
  private final long largestEvent;
  private final boolean console;
  private final boolean denyWhenFull;
  private final List<DecisionListener> listeners;
  private final @Nullable Throttle rate;
  private final @Nullable Uploader uploader;
  private final @Nullable Spooler spooler;

  /** With a spool, it only serves the console and the listeners, which may be slow. */
  private final Worker worker;

  public EventLog(LogSettings settings, Events events, Clock clock) {
    this.events = events;
    this.counts = new EventCounts(settings.bufferBytes, clock);
    Path folder = settings.spoolDirectory;
    long largestOnDisk = folder == null ? Long.MAX_VALUE : settings.spoolBytes / 16;
    this.largestEvent =
        Math.min(Math.min(settings.bufferBytes / 2, largestOnDisk), CapturedInput.HEAVIEST);
    this.console = settings.console;
    this.denyWhenFull = settings.denyWhenFull;
    this.listeners = List.copyOf(settings.listeners);
    this.rate =
        Double.isInfinite(settings.maxPerSecond)
            ? null
            : new Throttle(clock, settings.maxPerSecond);
    BatchReceiver receiver = settings.batchReceiver();
    this.spooler =
        receiver == null || folder == null
            ? null
            : new Spooler(folder, receiver, settings, counts, clock);
    this.uploader =
        receiver == null || folder != null ? null : new Uploader(receiver, settings, counts, clock);
    this.worker = new Worker("regate-decision-log", napNanos(settings.bufferBytes));
  }

  /** Each waking costs as much as many events. A small buffer could fill during a long nap. */
  private static long napNanos(long bufferBytes) {
    long untilFull = bufferBytes / MOST_BYTES_PER_NANO;
    return Math.max(Worker.SHORT_NAP_NANOS, Math.min(untilFull, LONGEST_NAP_NANOS));
  }

  public Map<Statistic, LongSupplier> statistics() {
    Map<Statistic, LongSupplier> all = new HashMap<>(counts.statistics());
    all.putAll(spooler == null ? Map.of() : spooler.statistics());
    return all;
  }

  /** Returns false if the decision must be denied, because it cannot be logged. */
  public boolean accept(PendingEvent entry) {
    long weight = entry.weight(largestEvent);
    counts.queued.increment();
    if (weight <= largestEvent && enqueue(new Pending(entry, weight, false))) {
      return true;
    } else if (weight > largestEvent || !denyWhenFull) {
      // A client must not be able to stay out of the log by sending much.
      PendingEvent bare = entry.bare();
      if (enqueue(new Pending(bare, bare.weight(largestEvent), true))) {
        return true;
      }
    }
    if (denyWhenFull) {
      counts.settle(counts.denied, 1, 0);
      counts.warn("Decisions are denied: the decision log is full or closed");
    } else {
      counts.drop(1, 0, BUFFER_FULL + ", or the log was closed before the decision was made");
    }
    return !denyWhenFull;
  }

  private boolean enqueue(Pending pending) {
    boolean spoolIsFull = denyWhenFull && spooler != null && !spooler.hasRoomFor(pending.held);
    if (spoolIsFull || !counts.budget.take(pending.held)) {
      return false;
    }
    boolean queued = spooler == null ? worker.offer(pending) : pending.offerTo(spooler);
    if (!queued) {
      counts.budget.giveBack(pending.held);
    }
    return queued;
  }

  /** Returns whether all is delivered by a deadline on {@link System#nanoTime}. */
  public boolean flush(long deadline) throws InterruptedException {
    return (spooler == null || spooler.writer.drain(deadline))
        && worker.drain(deadline)
        && flushUploads(deadline);
  }

  private boolean flushUploads(long deadline) throws InterruptedException {
    return (uploader == null || uploader.flush(deadline))
        && (spooler == null || spooler.flush(deadline));
  }

  public void close(long deadline) {
    long droppedBefore = counts.dropped.sum();
    if (spooler != null) {
      spooler.stopWriting(deadline);
    }
    worker.close(deadline);
    // A shutdown often comes with an interrupt, and must still flush.
    boolean interrupted = Thread.interrupted();
    try {
      flushUploads(deadline);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (uploader != null) {
      uploader.close();
    }
    long kept = spooler == null ? 0 : spooler.close();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    counts.reportLoss(droppedBefore, kept);
  }

  private void announce(@Nullable RegoObject event, byte[] json) {
    if (console) {
      guarded(
          () ->
              CONSOLE.info(
                  "{}",
                  CONSOLE_START + new String(json, 1, json.length - 1, StandardCharsets.UTF_8)));
    }
    if (event != null) {
      listeners.forEach(listener -> guarded(() -> listener.onDecision(event)));
    }
  }

  private static byte[] utf8(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  /** Errors too: the thread must outlive whatever the application's code does. */
  private void guarded(Runnable delivery) {
    try {
      delivery.run();
    } catch (Throwable e) {
      counts.failures.increment();
      counts.warn("A listener of the decision log fails: " + e);
    }
  }

  /** A spooled event on its way to the console and the listeners. */
  private final class Announcement implements Worker.Job {
    private final @Nullable RegoObject event;
    private final byte[] json;
    private final long held;

    Announcement(@Nullable RegoObject event, byte[] json, long held) {
      this.event = event;
      this.json = json;
      this.held = held;
    }

    @Override
    public void run() {
      counts.budget.giveBack(held);
      announce(event, json);
    }

    @Override
    public void abandon() {
      counts.budget.giveBack(held);
      counts.failures.increment();
      counts.warn("The decision log has closed before its listeners heard all events");
    }
  }

  private final class Pending implements Worker.Job {
    private final PendingEvent entry;
    private final boolean bare;
    private long held;
    private long queuedAt;
    private boolean accountedFor;
    private boolean built;
    private boolean builtAhead;

    /** May stay null if there is no listener. */
    private @Nullable RegoObject event;

    /** Stays empty if the policy drops it. */
    private byte[] json = NO_JSON;

    Pending(PendingEvent entry, long held, boolean bare) {
      this.entry = entry;
      this.held = held;
      this.bare = bare;
    }

    /** Where the writer is behind, the deciding thread masks. That waits for no disk. */
    boolean offerTo(Spooler to) {
      if (!to.backlog.join(held)) {
        try {
          build();
        } catch (RuntimeException | Error e) {
          // The decision stands. The writer tries again, and accounts for a failure.
        }
        long more = json.length;
        counts.budget.overdraw(more);
        held += more;
        builtAhead = true;
      }
      queuedAt = System.nanoTime();
      return to.writer.offer(this);
    }

    @Override
    public void run() {
      try {
        process();
      } finally {
        if (!accountedFor) {
          drop("an error has stopped their delivery");
        }
      }
      if (spooler != null) {
        spooler.handled(queuedAt);
      }
    }

    private void build() {
      try {
        byte[] direct = listeners.isEmpty() ? events.directJson(entry, largestEvent) : null;
        if (direct != null) {
          json = direct;
        } else {
          event = bare ? events.bare(entry) : events.unlessDropped(entry);
          json = event == null ? NO_JSON : utf8(ValueWriter.json(event, largestEvent));
        }
      } catch (RuntimeException | VirtualMachineError tooLargeOrDeep) {
        event = events.bare(entry);
        json = utf8(event.toJson());
      }
      built = true;
    }

    private void buildInTurn() {
      try {
        build();
      } finally {
        if (spooler != null && !builtAhead) {
          spooler.backlog.built(held, queuedAt);
        }
      }
    }

    private void process() {
      if (!built) {
        buildInTurn();
      }
      if (json.length == 0) {
        accountedFor = true;
        counts.settle(counts.filtered, 1, held);
      } else if (spooler != null) {
        spool(spooler);
      } else {
        announce(event, json);
        if (uploader == null) {
          accountedFor = true;
          counts.settle(counts.delivered, 1, held);
        } else if (rate != null && !rate.allows()) {
          drop(TOO_FAST);
        } else if (!upload(uploader, json)
            && !upload(uploader, utf8(events.bare(entry).toJson()))) {
          drop(BUFFER_FULL);
        }
      }
    }

    private void spool(Spooler to) {
      if (rate != null && !rate.allows()) {
        counts.drop(1, 0, TOO_FAST);
      } else {
        to.add(json);
      }
      accountedFor = true;
      boolean heard = console || !listeners.isEmpty();
      if (!heard || !worker.offer(new Announcement(event, json, held))) {
        counts.budget.giveBack(held);
      }
    }

    private boolean upload(Uploader to, byte[] bytes) {
      boolean fits = counts.budget.take(bytes.length + Outbox.OVERHEAD - held);
      if (fits) {
        accountedFor = true;
        to.add(bytes);
      }
      return fits;
    }

    @Override
    public void abandon() {
      drop("the log is closing, and has not written them within decision-logs.close-timeout");
    }

    private void drop(String cause) {
      accountedFor = true;
      counts.drop(1, held, cause);
    }
  }
}
