/**
 * Supports tools that work on policies. It checks policies, runs Rego tests, measures coverage,
 * evaluates queries and replays decision logs. Start at {@link
 * dev.regate.PolicyEngine.Builder#workspace}, or at {@link dev.regate.tool.Replay} for a decision
 * log.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.tool;

import org.jspecify.annotations.NullMarked;
