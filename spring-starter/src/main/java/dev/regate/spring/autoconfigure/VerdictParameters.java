package dev.regate.spring.autoconfigure;

import dev.regate.authz.Verdict;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;

/** Gives a controller's {@code Verdict} or {@code Optional<Verdict>} parameter its value. */
final class VerdictParameters {
  private VerdictParameters() {}

  static boolean supports(MethodParameter parameter) {
    return parameter.nestedIfOptional().getNestedParameterType() == Verdict.class;
  }

  static Object resolve(MethodParameter parameter, @Nullable Object verdict) {
    if (parameter.getParameterType() == Optional.class) {
      return Optional.ofNullable(verdict);
    } else if (verdict == null) {
      throw new IllegalStateException(
          parameter.getExecutable()
              + " takes a Verdict, but no policy has checked this request. Guard its route"
              + " with Regate, or declare the parameter as Optional<Verdict>");
    }
    return verdict;
  }
}
