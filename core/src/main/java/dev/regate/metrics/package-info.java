/**
 * Measures decisions, the decision log, the shadow policy and the decision cache. {@link
 * dev.regate.metrics.DecisionMetrics} reports to Micrometer, and {@link
 * dev.regate.metrics.Statistic} lists the numbers that you can read without Micrometer.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.metrics;

import org.jspecify.annotations.NullMarked;
