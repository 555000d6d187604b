package dev.regate.internal.language.filter;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.regate.Limits;
import dev.regate.filter.Mask;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;

/** Masks JSON token by token, so that a repeated key is masked each time. */
public final class JsonMasking {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.defaults().maxDepth())
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();

  /** Where Spring Data and HAL put the number and the size of a page. */
  private static final String PAGE = "page";

  private final JsonParser in;
  private final JsonGenerator out;

  /** The mask for every object from here on, if there is one. */
  private List<Mask> everywhere;

  private JsonMasking(JsonParser in, JsonGenerator out, List<Mask> everywhere) {
    this.in = in;
    this.out = out;
    this.everywhere = everywhere;
  }

  /** Masks every object in what is at a path of fields, which must be there. */
  public static String apply(Mask mask, List<String> at, String json) {
    return apply(mask, List.of(), at, json);
  }

  /** Masks the objects around it too. */
  public static String applyToWhole(Mask mask, List<String> at, String json) {
    return apply(mask, List.of(mask), at, json);
  }

  private static String apply(Mask mask, List<Mask> everywhere, List<String> at, String json) {
    StringWriter masked = new StringWriter(json.length());
    try (JsonParser in = JSON.createParser(json);
        JsonGenerator out = JSON.createGenerator(masked)) {
      if (in.nextToken() == null) {
        throw FilterErrors.input("the document to mask is empty");
      }
      new JsonMasking(in, out, everywhere).find(mask, at, "the document");
      if (in.nextToken() != null) {
        throw FilterErrors.input("the document to mask has more than one value");
      }
    } catch (IOException e) {
      // Jackson's message quotes the text, which may be what the mask hides.
      throw FilterErrors.input("the document to mask is not JSON, or nests too deeply");
    }
    return masked.toString();
  }

  private void find(Mask mask, List<String> at, String name) throws IOException {
    if (at.isEmpty() || in.currentToken() == JsonToken.VALUE_NULL) {
      List<Mask> around = everywhere;
      everywhere = List.of(mask);
      copy(everywhere, name);
      everywhere = around;
      return;
    }
    boolean found = false;
    if (in.currentToken() == JsonToken.START_OBJECT) {
      out.writeStartObject();
      while (in.nextToken() != JsonToken.END_OBJECT) {
        if (in.currentName().equals(at.get(0))) {
          found = true;
          out.writeFieldName(at.get(0));
          in.nextToken();
          find(mask, at.subList(1, at.size()), at.get(0));
        } else {
          envelopeField();
        }
      }
      out.writeEndObject();
    }
    if (!found) {
      throw FilterErrors.mask(name + " has no field " + at.get(0) + ", where the mask is to apply");
    }
  }

  private void envelopeField() throws IOException {
    String name = in.currentName();
    JsonToken token = in.nextToken();
    if (token.isNumeric() || token.isBoolean()) {
      out.writeFieldName(name);
      copy(List.of(), name);
    } else if (token == JsonToken.START_OBJECT
        && name.equals(PAGE)
        && everywhere.stream().noneMatch(mask -> mask.actions().containsKey(PAGE))) {
      out.writeFieldName(name);
      out.writeStartObject();
      while (in.nextToken() != JsonToken.END_OBJECT) {
        envelopeField();
      }
      out.writeEndObject();
    } else {
      field(everywhere, name);
    }
  }

  /** Copies the value that starts at the current token. Takes the masks whose paths lead to it. */
  private void copy(List<Mask> masks, String name) throws IOException {
    JsonToken token = in.currentToken();
    if (token == JsonToken.START_ARRAY) {
      out.writeStartArray();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        copy(masks, name);
      }
      out.writeEndArray();
    } else if (token == JsonToken.START_OBJECT) {
      List<Mask> all = FieldMasking.inObject(masks, everywhere);
      out.writeStartObject();
      while (in.nextToken() != JsonToken.END_OBJECT) {
        String field = in.currentName();
        in.nextToken();
        field(all, field);
      }
      out.writeEndObject();
    } else if (!masks.isEmpty() && token != JsonToken.VALUE_NULL) {
      throw ObjectMasking.notAnObject(name);
    } else if (token.isNumeric()) {
      out.writeNumber(in.getText());
    } else {
      out.copyCurrentEvent(in);
    }
  }

  /** Copies the field whose value starts at the current token. The longest path comes first. */
  private void field(List<Mask> masks, String name) throws IOException {
    FieldMasking field = FieldMasking.of(masks, name);
    if (field.action() == null) {
      out.writeFieldName(name);
      copy(field.inside(), name);
      return;
    }
    in.skipChildren();
    if (field.action() instanceof Mask.Replace replace) {
      out.writeFieldName(name);
      out.writeRawValue(replace.value().toJson());
    }
  }
}
