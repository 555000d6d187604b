package dev.regate.spring.autoconfigure;

import dev.regate.ErrorCode;
import dev.regate.PolicyException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;

/** Shows a broken policy or setting without the stack trace. */
final class RegateFailureAnalyzer implements FailureAnalyzer {
  @Override
  public @Nullable FailureAnalysis analyze(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SetupException setup) {
        return new FailureAnalysis(setup.problem(), setup.action(), setup);
      } else if (cause instanceof PolicyException policy
          && policy.problems().stream().allMatch(problem -> problem.code() == ErrorCode.SHAPE)) {
        return new FailureAnalysis(
            "The Rego policies do not match the input or data that the application gives them. "
                + policy.getMessage(),
            "Correct these lines of the policy, or rename the Java fields or"
                + " parameters that they read. To start with warnings instead,"
                + " set regate.strict-input=false.",
            policy);
      } else if (cause instanceof PolicyException policy) {
        return new FailureAnalysis(
            "The Rego policies do not load. " + policy.getMessage(),
            "Correct the policy. If a rule is missing, define it, or name an existing"
                + " rule in regate.decision or in the annotation that asks for it.",
            policy);
      }
    }
    return null;
  }
}
