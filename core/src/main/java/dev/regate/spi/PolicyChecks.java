package dev.regate.spi;

import dev.regate.PolicyState;
import dev.regate.Problem;
import dev.regate.Shape;
import dev.regate.internal.operations.store.LoadChecks;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Registers checks that look for likely mistakes in an engine's policies, such as a misspelt input
 * field. A check runs when it is registered, and again each time policies load. This interface is
 * thread-safe.
 *
 * <p>The mistakes are called findings. Each is logged once and listed in {@link
 * dev.regate.EngineStatus#findings}. If the engine has {@code strictInput} set, findings cause an
 * exception instead, and an update that has findings is refused.
 */
public sealed interface PolicyChecks permits LoadChecks {
  /** A handle that you close to undo the call that returned it. Closing it again does nothing. */
  interface Registration extends AutoCloseable {
    @Override
    void close();
  }

  /**
   * Declares the input of some decisions, so that the fields which the policy reads can be checked.
   *
   * <p>A path may have several shapes. A reference in the policy is then reported only if it fits
   * none of them, so pass all the shapes of a path in one call.
   *
   * @throws dev.regate.PolicyException if {@code strictInput} is set and the active policies have
   *     findings with these shapes. Nothing is declared in that case.
   */
  default Registration declare(Collection<DecisionShape> decisions) {
    return declare(decisions, Map.of());
  }

  /**
   * Declares decisions as {@link #declare(Collection)} does, and also the shapes of data providers'
   * answers. Use it when those shapes are not yet known while the engine is being built.
   *
   * @param answers the shape of each provider's answers, by the provider's name
   */
  Registration declare(Collection<DecisionShape> decisions, Map<String, Shape> answers);

  /**
   * Suspends the checking of declared shapes until the returned registration is closed. A framework
   * can then declare shapes in several steps, and get all findings at once.
   *
   * <p>If {@code strictInput} is set and there are findings, closing the registration throws a
   * {@link dev.regate.PolicyException}. Checking resumes whether or not it throws.
   */
  Registration postpone();

  /**
   * Adds your own check, a function that returns its findings for a snapshot of the policies. The
   * function is called at once if the engine is ready, and then before each update that changes the
   * rules takes effect.
   *
   * <p>The function must not query the engine. If it throws a {@link dev.regate.PolicyException},
   * the update is refused even without {@code strictInput}.
   *
   * @throws dev.regate.PolicyException if {@code strictInput} is set and the active policies have
   *     findings, or if the function throws this exception when it is first called
   */
  Registration add(Function<PolicyState, List<Problem>> check);
}
