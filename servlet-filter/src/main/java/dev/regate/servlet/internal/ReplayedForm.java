package dev.regate.servlet.internal;

import dev.regate.spi.Forms;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The fields and parts of a body that the container can no longer parse, because a policy read it.
 */
final class ReplayedForm {
  private final Map<String, List<String>> fields = new LinkedHashMap<>();
  private final List<Part> parts = new ArrayList<>();
  private @Nullable String whyNoParts = "the body is not multipart/form-data";

  private ReplayedForm() {}

  static ReplayedForm of(HttpServletRequest request, BodyBuffer.Taken body) {
    ReplayedForm form = new ReplayedForm();
    if (!body.whole() && FormRules.isForm(request)) {
      throw new IllegalStateException(
          "the form is larger than max-body-bytes and the policy has read"
              + " a part of it, so its fields are not available. Raise"
              + " max-body-bytes, or read the form with getInputStream()");
    }
    Charset charset =
        Optional.ofNullable(request.getCharacterEncoding())
            .flatMap(ReplayedForm::charset)
            .orElse(FormRules.defaultCharset(request));
    try {
      if (FormRules.isMultipart(request)) {
        form.addParts(request, body.bytes(), charset);
      } else if (FormRules.isUrlEncoded(request) && FormRules.hasFormMethod(request)) {
        form.fields.putAll(Forms.parse(new String(body.bytes(), charset), charset));
      }
    } catch (IllegalArgumentException malformed) {
      throw new IllegalStateException(
          "the form is malformed: " + malformed.getMessage(), malformed);
    }
    return form;
  }

  private void addParts(HttpServletRequest request, byte[] body, Charset charset) {
    for (Forms.Part part : Forms.parseMultipart(request.getContentType(), body)) {
      parts.add(new ReplayedPart(part, request.getServletContext()));
      if (part.fileName() == null) {
        fields
            .computeIfAbsent(part.name(), unused -> new ArrayList<>())
            .add(new String(part.content(), charset));
      }
    }
    whyNoParts = null;
  }

  static Optional<Charset> charset(String name) {
    try {
      return Optional.of(Charset.forName(name));
    } catch (IllegalArgumentException unknown) {
      return Optional.empty();
    }
  }

  Map<String, List<String>> fields() {
    return fields;
  }

  Collection<Part> parts() throws ServletException {
    if (whyNoParts != null) {
      throw new ServletException(whyNoParts);
    }
    return List.copyOf(parts);
  }
}
