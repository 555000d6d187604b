/**
 * Configures the decision log, which records each decision as an event in OPA's format. Start at
 * {@link dev.regate.log.LogOptions}. To receive the events in your own code, implement {@link
 * dev.regate.log.DecisionListener} or {@link dev.regate.log.DecisionSink}.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.log;

import org.jspecify.annotations.NullMarked;
