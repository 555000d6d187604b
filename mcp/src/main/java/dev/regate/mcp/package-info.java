/**
 * Enforces Rego policies on the requests that a Model Context Protocol (MCP) server receives or an
 * MCP client sends, such as tool calls. Start at {@link dev.regate.mcp.McpGuard}.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.mcp;

import org.jspecify.annotations.NullMarked;
