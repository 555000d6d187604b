package dev.regate.spring;

import java.util.List;
import org.springframework.ai.tool.ToolCallback;

/**
 * Puts the policy in front of Spring AI tools that you give to a model without Spring's {@code
 * ChatClient.Builder}, for example in your own tool-calling loop. Inject this bean, and use the
 * tools that {@link #guard} returns. It is thread-safe.
 */
public interface RegateToolCallbacks {
  /**
   * Returns tools that ask the policy before each call. They find the caller anew each time, so
   * they can be shared.
   */
  List<ToolCallback> guard(ToolCallback... tools);
}
