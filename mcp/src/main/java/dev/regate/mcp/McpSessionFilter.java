package dev.regate.mcp;

import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.server.McpTransportContextExtractor;
import io.modelcontextprotocol.spec.HttpHeaders;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.Objects;

/**
 * A servlet filter that keeps callers out of each other's MCP sessions. It tells an {@link
 * McpGuard} who opens a session or listens to it, which the SDK's transports do not. Map it to the
 * MCP servlet, after the filter that verifies the caller. It is thread-safe.
 *
 * <p>A request for another caller's session gets 404, so that its client starts a new session.
 */
public final class McpSessionFilter implements Filter {
  private final McpGuard guard;
  private final McpTransportContextExtractor<HttpServletRequest> extractor;

  /**
   * Creates a filter from the server's guard and the context extractor that the server's transport
   * uses.
   */
  public McpSessionFilter(
      McpGuard guard, McpTransportContextExtractor<HttpServletRequest> extractor) {
    this.guard = Objects.requireNonNull(guard, "guard");
    this.extractor = Objects.requireNonNull(extractor, "extractor");
  }

  /**
   * Passes a request on, unless it is for another caller's session.
   *
   * @throws ServletException if no server has been built on the guard
   */
  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    Servers servers = guard.servers();
    if (!servers.isAnyBuilt()) {
      throw new ServletException(
          "No MCP server is guarded. Build it on the transport that McpGuard.server returns. The"
              + " API in the SDK's package modern cannot be guarded.");
    }
    HttpServletRequest http = (HttpServletRequest) request;
    McpTransportContext context = extractor.extract(http);
    for (String session : Collections.list(http.getHeaders(HttpHeaders.MCP_SESSION_ID))) {
      if (!guard.admitsToSession(session, context)) {
        ((HttpServletResponse) response).setStatus(HttpServletResponse.SC_NOT_FOUND);
        return;
      }
    }
    McpTransportContext outer = servers.contextOfThread();
    servers.setContextOfThread(context);
    try {
      chain.doFilter(request, response);
    } finally {
      servers.setContextOfThread(outer);
    }
  }
}
