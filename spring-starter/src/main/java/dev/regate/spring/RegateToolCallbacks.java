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
   * Wraps tools so that they ask the policy before each call. The returned tools look up the
   * current caller on each call, so you can share them among callers.
   */
  List<ToolCallback> guard(ToolCallback... tools);
}
