package dev.regate.cli.serve.envoy;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.regate.Value;
import dev.regate.spi.LazyInput;
import dev.regate.spi.ProxiedRequest;
import io.envoyproxy.envoy.service.auth.v3.AttributeContext;
import io.envoyproxy.envoy.service.auth.v3.AttributeContext.HttpRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds {@code input.attributes} from all that Envoy sends, each part when it is first read. */
record EnvoyAttributes(
    AttributeContext context, ProxiedRequest.Checked checked, boolean hasRawBody) {
  private static final List<String> CONTEXT = names(AttributeContext.getDescriptor());
  private static final List<String> REQUEST = names(AttributeContext.Request.getDescriptor());
  private static final List<String> HTTP = names(HttpRequest.getDescriptor());

  private static List<String> names(Descriptor type) {
    return type.getFields().stream().map(FieldDescriptor::getJsonName).toList();
  }

  Value toValue() {
    return LazyInput.ofImmutable(CONTEXT, this::attribute);
  }

  private @Nullable Object attribute(String name) {
    return name.equals("request") && context.hasRequest()
        ? LazyInput.ofImmutable(REQUEST, this::requestField)
        : MessageValues.field(context, name);
  }

  private @Nullable Object requestField(String name) {
    return name.equals("http") && context.getRequest().hasHttp()
        ? LazyInput.ofImmutable(HTTP, this::httpField)
        : MessageValues.field(context.getRequest(), name);
  }

  private @Nullable Object httpField(String name) {
    HttpRequest http = context.getRequest().getHttp();
    return switch (name) {
      case "method" -> unlessEmpty(http.getMethod());
      case "path" -> unlessEmpty(checked.target());
      case "headers" -> http.getHeadersCount() == 0 ? null : checked.headers(http.getHeadersMap());
      case "body" -> hasRawBody ? null : checked.bodyText();
      case "rawBody" -> hasRawBody ? MessageValues.base64(checked.body()) : null;
      default -> MessageValues.field(http, name);
    };
  }

  private static @Nullable String unlessEmpty(String text) {
    return text.isEmpty() ? null : text;
  }
}
