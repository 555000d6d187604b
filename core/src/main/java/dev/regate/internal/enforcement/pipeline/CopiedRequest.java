package dev.regate.internal.enforcement.pipeline;

import dev.regate.authz.Request;
import dev.regate.internal.enforcement.input.MemoryEstimates;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All that the usual input takes from a request, for use after the container has recycled it. */
record CopiedRequest(
    String method,
    String path,
    @Nullable String query,
    String scheme,
    String host,
    String protocol,
    SortedMap<String, List<String>> lines,
    long contentLength,
    boolean hasMessages,
    @Nullable Address source,
    @Nullable Address destination)
    implements Request {
  static CopiedRequest of(Request request) {
    SortedMap<String, List<String>> lines = new TreeMap<>();
    Function<String, List<String>> read = lower -> List.copyOf(request.headers(lower));
    for (String name : request.headerNames()) {
      lines.computeIfAbsent(name.toLowerCase(Locale.ROOT), read);
    }
    return new CopiedRequest(
        request.method(),
        request.path(),
        request.query(),
        request.scheme(),
        request.host(),
        request.protocol(),
        lines,
        request.contentLength(),
        request.hasMessages(),
        request.source(),
        request.destination());
  }

  @Override
  public Collection<String> headerNames() {
    return lines.keySet();
  }

  @Override
  public List<String> headers(String name) {
    return lines.getOrDefault(name, List.of());
  }

  /** The path and the query count thrice, as they do in the input. */
  long weight() {
    long weight =
        3 * (MemoryEstimates.of(path) + MemoryEstimates.of(String.valueOf(query)))
            + MemoryEstimates.of(host);
    for (Map.Entry<String, List<String>> header : lines.entrySet()) {
      weight += MemoryEstimates.of(header.getKey());
      List<String> values = header.getValue();
      for (int i = 0; i < values.size(); i++) {
        weight += MemoryEstimates.of(values.get(i));
      }
    }
    return weight;
  }
}
