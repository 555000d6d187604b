package dev.regate.log;

import dev.regate.Value;

/** Receives the events of a decision log. */
@FunctionalInterface
public interface DecisionListener {
  /**
   * Receives an event in OPA's format, after masking and redaction. Events arrive one at a time on
   * the log's own thread, so a slow listener fills the log's buffer. If this method throws, the
   * exception is logged and counted, and affects neither decisions nor other destinations.
   */
  void onDecision(Value event);
}
