package dev.regate.internal.yaml;

import dev.regate.ErrorCode;
import dev.regate.internal.value.MalformedDocumentException;
import dev.regate.internal.value.ObjectBuilder;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoNull;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.io.StringReader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Reads the first document of a text. It works on nodes, so no tag can construct an object. */
public final class YamlReader {
  private static final int MAX_EXPANSION = 100;

  private final int maxDepth;
  private long nodesLeft;

  private YamlReader(int maxDepth, long maxNodes) {
    this.maxDepth = maxDepth;
    this.nodesLeft = maxNodes;
  }

  /** Throws {@link MalformedDocumentException} for text that is not YAML, or is over a limit. */
  public static RegoValue read(String text, int maxDepth) {
    LoaderOptions options = new LoaderOptions();
    options.setNestingDepthLimit(maxDepth + 1);
    options.setCodePointLimit(Integer.MAX_VALUE);
    options.setMaxAliasesForCollections(Integer.MAX_VALUE);
    try {
      Iterator<Node> documents = new Yaml(options).composeAll(new StringReader(text)).iterator();
      long maxNodes = Math.min((long) MAX_EXPANSION * text.length(), 1_000_000L + text.length());
      return documents.hasNext()
          ? new YamlReader(maxDepth, maxNodes).value(documents.next(), 1)
          : RegoNull.NULL;
    } catch (MarkedYAMLException e) {
      throw new MalformedDocumentException(
          ErrorCode.LOAD,
          "invalid YAML: " + e.getProblem(),
          e.getProblemMark() == null
              ? -1
              : text.offsetByCodePoints(0, e.getProblemMark().getIndex()));
    } catch (YAMLException | NumberFormatException e) {
      boolean tooDeep = String.valueOf(e.getMessage()).startsWith("Nesting Depth");
      throw new MalformedDocumentException(
          tooDeep ? ErrorCode.DEPTH_LIMIT : ErrorCode.LOAD, "invalid YAML: " + e.getMessage(), -1);
    }
  }

  private RegoValue value(Node node, int depth) {
    if (--nodesLeft < 0 || (depth > maxDepth && !(node instanceof ScalarNode))) {
      throw new MalformedDocumentException(
          ErrorCode.DEPTH_LIMIT, "YAML nests too deeply, or its aliases expand too far", -1);
    }
    if (node instanceof SequenceNode sequence) {
      List<RegoValue> elements = new ArrayList<>();
      for (Node element : sequence.getValue()) {
        elements.add(value(element, depth + 1));
      }
      return RegoArray.copyOf(elements);
    }
    return node instanceof MappingNode mapping ? object(mapping, depth) : scalar((ScalarNode) node);
  }

  private RegoValue object(MappingNode mapping, int depth) {
    ObjectBuilder object = RegoObject.builder();
    for (NodeTuple entry : mapping.getValue()) {
      RegoValue value = value(entry.getValueNode(), depth + 1);
      if (entry.getKeyNode().getTag().equals(Tag.MERGE)) {
        List<RegoValue> sources =
            value instanceof RegoArray many ? many.elements() : List.of(value);
        for (int i = sources.size() - 1; i >= 0; i--) {
          if (!(sources.get(i) instanceof RegoObject source)) {
            throw new YAMLException("only maps can be merged");
          }
          object.putAll(source);
        }
      } else {
        RegoValue key = value(entry.getKeyNode(), depth + 1);
        object.put(key instanceof RegoString ? key : RegoString.of(key.toJson()), value);
      }
    }
    return object.build();
  }

  /** Types a plain scalar by YAML 1.1, less its times and base-60 numbers. */
  private static RegoValue scalar(ScalarNode node) {
    String text = node.getValue();
    boolean taggedString =
        node.getTag().equals(Tag.STR)
            && node.getEndMark().getIndex() - node.getStartMark().getIndex() > text.length()
            && node.getAnchor() == null;
    if (!node.isPlain() || taggedString) {
      return RegoString.of(text);
    } else if (text.matches("|~|null|Null|NULL")) {
      return RegoNull.NULL;
    } else if (text.matches("[yY]|[yY]es|YES|[tT]rue|TRUE|[oO]n|ON")) {
      return RegoBoolean.TRUE;
    } else if (text.matches("[nN]o?|NO|[fF]alse|FALSE|[oO]ff|OFF")) {
      return RegoBoolean.FALSE;
    }
    String digits = text.startsWith("_") ? text : text.replace("_", "");
    if (digits.matches("[-+]?0([xX]\\p{XDigit}{1,16}|[oO]?[0-7]{1,22}|[bB][01]{1,64})")) {
      int radix = digits.matches(".?0[xX].*") ? 16 : digits.matches(".?0[bB].*") ? 2 : 8;
      return RegoNumber.of(new BigInteger(digits.replaceFirst("0[xXoObB]?", ""), radix));
    } else if (digits.matches("[-+]?(\\.\\d++|\\d++(\\.\\d*+)?)([eE][-+]?\\d{1,2})?")) {
      return RegoNumber.parse(
          RegoNumber.parse(digits).asNumber().stripTrailingZeros().toPlainString());
    }
    return RegoString.of(text);
  }
}
