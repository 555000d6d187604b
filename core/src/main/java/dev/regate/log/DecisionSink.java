package dev.regate.log;

import dev.regate.Value;
import java.util.List;

/**
 * Stores the events of a decision log in a place of the application's own, such as a database or a
 * queue. Unlike a {@link DecisionListener}, it gets them in batches, and gets a batch again if it
 * fails.
 *
 * @see LogOptions#sink
 */
@FunctionalInterface
public interface DecisionSink {
  /**
   * Stores a batch of events. They are in OPA's format, and already masked and redacted. This
   * method runs on a dedicated thread, and may block. Events can arrive twice or out of order, so
   * use {@code decision_id} to recognize a duplicate. The thread is interrupted once the log has
   * closed and its {@link LogOptions#closeTimeout} has passed.
   *
   * @throws Exception to get the whole batch again later. It waits in the log's buffer meanwhile.
   */
  void write(List<Value> events) throws Exception;
}
