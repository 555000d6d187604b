package dev.regate.tool;

import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.internal.tool.SourceWorkspace;
import dev.regate.spi.DecisionShape;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets a tool check, test and query policies without starting an engine. Get a workspace from
 * {@link dev.regate.PolicyEngine.Builder#workspace}. Each method reads and compiles the sources
 * again. Like OPA's tools, and unlike an engine, a workspace rejects invalid METADATA.
 *
 * <pre>{@code
 * TestSuite suite = PolicyEngine.builder().policies(Path.of("policies")).workspace().tests();
 * List<TestResult> results = suite.tests().stream().map(suite::run).toList();
 * }</pre>
 */
public sealed interface Workspace permits SourceWorkspace {
  /** Returns a copy that also makes the checks of {@code opa check --strict}. */
  Workspace strict();

  /**
   * Returns a copy that checks types against JSON Schemas, as {@code opa check --schema} does.
   *
   * @param path a file with the schema of {@code input}, or a folder with the schemas that METADATA
   *     annotations refer to
   * @throws IllegalArgumentException if a file cannot be read
   */
  Workspace withSchemas(Path path);

  /**
   * Returns the likely mistakes in the policies, in source order. These are references that cannot
   * fit the described inputs, such as a misspelt field.
   *
   * @throws PolicyException if the sources do not load, or a decision names no rule
   */
  List<Problem> findings(Collection<DecisionShape> decisions);

  /**
   * Returns every problem that keeps the sources from loading, in source order. The list is empty
   * if they load.
   */
  List<Problem> check();

  /**
   * Finds the rules whose names start with {@code test_}.
   *
   * @throws PolicyException if the sources do not load
   */
  TestSuite tests();

  /**
   * Compiles a Rego query as {@code opa eval} does. Problems in the query's text are reported under
   * the file name {@link ExpressionQuery#FILE}.
   *
   * @param packageName the package whose rules the query can use by their short names, or null for
   *     none
   * @param imports the query's imports, such as {@code data.shop} or {@code input.user as user}
   * @throws PolicyException if the sources do not load, or the query is faulty
   */
  ExpressionQuery query(String rego, @Nullable String packageName, List<String> imports);
}
