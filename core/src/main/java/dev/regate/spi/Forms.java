package dev.regate.spi;

import dev.regate.internal.enforcement.http.HeaderValue;
import dev.regate.internal.enforcement.http.Multipart;
import dev.regate.internal.enforcement.http.Rejection;
import dev.regate.internal.enforcement.http.UrlEncoded;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Parses query strings and form bodies exactly as Regate does for a policy's input. An adapter uses
 * these methods to give the application its form parameters after the policy has consumed the body,
 * and to apply a verdict's changes to the query.
 *
 * <p>The parsing methods throw {@link IllegalArgumentException} for text that is malformed, or that
 * different parsers would read differently.
 */
public final class Forms {
  /** The media type {@code application/x-www-form-urlencoded}. */
  public static final String URL_ENCODED = UrlEncoded.MEDIA_TYPE;

  /**
   * One part of a multipart form.
   *
   * @param fileName the name of the uploaded file, or null if the part is not a file
   * @param headers the part's headers, by lower-case name
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  public record Part(
      String name, @Nullable String fileName, Map<String, String> headers, byte[] content) {}

  private Forms() {}

  /** Parses a query string or a URL-encoded form, and returns each parameter's values in order. */
  public static Map<String, List<String>> parse(String text, Charset charset) {
    return checked(() -> UrlEncoded.parse(text, charset));
  }

  /**
   * Parses a {@code multipart/form-data} body into its parts.
   *
   * @param contentType the whole {@code Content-Type} header, including the boundary
   */
  public static List<Part> parseMultipart(String contentType, byte[] body) {
    return checked(() -> Multipart.parse(HeaderValue.parse(contentType), body));
  }

  /**
   * Decodes the percent escapes of a path as UTF-8. A plus sign stays a plus sign, whereas in a
   * query it would become a space.
   */
  public static String decodePath(String path) {
    return checked(() -> UrlEncoded.decode(path, StandardCharsets.UTF_8));
  }

  /**
   * Applies {@link dev.regate.authz.Verdict#queryChanges} to a query string. The other parameters
   * keep their original spelling. In both the argument and the result, null means that there is no
   * query.
   */
  public static @Nullable String changeQuery(
      @Nullable String query, Map<String, List<String>> changes) {
    return UrlEncoded.rewrite(query, changes);
  }

  /**
   * Returns the names of the parameters that {@link #changeQuery} would remove, spelt exactly as in
   * the query string. Use it for a proxy that removes parameters without decoding their names.
   */
  public static List<String> changedSpellings(String query, Map<String, List<String>> changes) {
    return UrlEncoded.spellings(query, changes);
  }

  private static <T> T checked(Supplier<T> parser) {
    try {
      return parser.get();
    } catch (Rejection e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
