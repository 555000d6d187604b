package dev.regate.internal.enforcement.pipeline;

import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.enforcement.http.RequestPath;
import dev.regate.internal.enforcement.input.InputWithheld;
import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds {@code input.route}. It asks for the mapping only if a policy reads that. */
final class RouteInput {
  static final String NAME = "route";

  private static final List<String> FIELDS = List.of("path", "template", "variables");

  private final String contextPath;

  /** Null once the decision is made. */
  private @Nullable Request request;

  private boolean lookedUp;
  private Request.@Nullable Mapping mapping;

  RouteInput(@Nullable Request request, String contextPath) {
    this.request = request;
    this.contextPath = contextPath;
  }

  RegoValue toValue(RequestPath path) {
    return ComputedObject.lasting(
        FIELDS, name -> name.equals("path") ? segments(path) : ofMapping(name));
  }

  /** Lets go of the request, so that the decision log lists a mapping that is unread as such. */
  void seal() {
    request = null;
  }

  boolean isLookedUp() {
    return lookedUp;
  }

  RegoValue segments(RequestPath path) {
    if (contextPath.isEmpty()) {
      return path.segments();
    }
    List<RegoValue> whole = ((RegoArray) path.segments()).elements();
    int skipped = (int) contextPath.chars().filter(c -> c == '/').count();
    // The application's root is one empty segment, with or without its slash.
    return RegoArray.copyOf(
        skipped < whole.size() ? whole.subList(skipped, whole.size()) : List.of(RegoString.of("")));
  }

  private @Nullable RegoValue ofMapping(String name) {
    if (!lookedUp) {
      if (request == null) {
        throw new InputWithheld(name);
      }
      mapping = request.mapping();
      lookedUp = true;
    }
    if (mapping == null) {
      return null;
    }
    return name.equals("template")
        ? RegoString.of(mapping.template())
        : JavaValues.from(mapping.variables(), 1);
  }
}
