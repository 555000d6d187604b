package dev.regate.mcp;

import dev.regate.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Applies the masks of some verdicts to the parts of a message. A part that is not JSON is a {@code
 * FilterException} or an {@link IllegalArgumentException}.
 */
record ContentMask(List<ToolVerdict> verdicts) {
  String text(String json) {
    String masked = json;
    for (ToolVerdict verdict : verdicts) {
      masked = verdict.mask(masked);
    }
    return masked;
  }

  Map<String, @Nullable Object> content(Map<String, Object> content) {
    Map<String, @Nullable Object> masked;
    if ("resource".equals(content.get("type"))) {
      masked = inner(content, "resource");
    } else if (content.get("text") instanceof String text) {
      masked = new LinkedHashMap<>(Json.only(content, "type", "uri", "mimeType", "annotations"));
      masked.put("text", text(text));
    } else {
      throw new IllegalArgumentException("it has content that is not text");
    }
    masked.computeIfAbsent("_meta", field -> tree(content.get(field)));
    return masked;
  }

  Map<String, @Nullable Object> inner(Map<String, Object> outer, String field) {
    Map<String, @Nullable Object> masked =
        new LinkedHashMap<>(Json.only(outer, "type", "role", "annotations"));
    masked.put(field, content(Json.object(outer, field)));
    return masked;
  }

  @Nullable Object tree(@Nullable Object tree) {
    return Value.parseJson(text(Value.of(tree).toJson())).toJava();
  }
}
