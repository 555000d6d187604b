package dev.regate.internal.language.builtin.text;

import static dev.regate.internal.language.builtin.text.TemplateLexer.require;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.builtin.text.TemplateNode.Jump;
import dev.regate.internal.language.builtin.text.TemplateNode.Operand;
import dev.regate.internal.language.builtin.text.TemplateNode.Pipeline;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code strings.render_template}: runs a parsed template. */
public final class Templates {
  private static final String UNDEFINED = "<undefined>";

  private record Binding(String name, GoValue value) {}

  private final CallContext context;
  private final Map<String, List<TemplateNode>> definitions;
  private final StringBuilder out = new StringBuilder();
  private List<Binding> variables = new ArrayList<>();
  private int depth;

  /** Counts the output, and all the text that functions return, since variables can hold it. */
  private long chars;

  private Templates(CallContext context, String source) {
    this.context = context;
    this.definitions = TemplateParser.parse(context, source);
  }

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary(
            "strings.render_template",
            (context, a, b) -> {
              String source = Operands.string(a, 1);
              GoValue data = new GoValue.Json(Operands.object(b, 2));
              Templates template = new Templates(context, source);
              template.invoke(TemplateParser.MAIN, data);
              return RegoString.of(template.out.toString());
            }));
  }

  static void requireDepth(CallContext context, int depth) {
    if (depth > context.maxDepth()) {
      throw new EvaluationException(
          ErrorCode.DEPTH_LIMIT,
          Location.NONE,
          "a template nests deeper than " + context.maxDepth() + " levels");
    }
  }

  private void invoke(String name, GoValue dot) {
    List<TemplateNode> body = definitions.get(name);
    if (body == null) {
      throw BuiltinException.failure("template " + RegoString.of(name) + " not defined");
    }
    List<Binding> outer = variables;
    variables = new ArrayList<>(List.of(new Binding("$", dot)));
    run(body, dot);
    variables = outer;
  }

  /** Returns the break or continue that cut the nodes short, if one did. */
  private @Nullable Jump run(List<TemplateNode> nodes, GoValue dot) {
    requireDepth(context, ++depth);
    context.tick();
    Jump jump = null;
    for (int i = 0; i < nodes.size() && jump == null; i++) {
      TemplateNode node = nodes.get(i);
      if (node instanceof TemplateNode.Text text) {
        write(text.text());
      } else if (node instanceof TemplateNode.Action action) {
        GoValue value = evaluate(action.pipeline(), dot);
        if (action.pipeline().targets().isEmpty()) {
          write(value.isNil() ? UNDEFINED : GoFormat.show(context, value));
        }
      } else if (node instanceof TemplateNode.Invocation invocation) {
        invoke(invocation.name(), evaluate(invocation.argument(), dot));
      } else {
        jump = node instanceof TemplateNode.Control control ? control(control, dot) : (Jump) node;
      }
    }
    depth--;
    return jump;
  }

  private @Nullable Jump control(TemplateNode.Control control, GoValue dot) {
    int scope = variables.size();
    GoValue value = evaluate(control.pipeline(), dot);
    Jump jump;
    if (control.keyword().equals("range")) {
      jump = loop(control, value) ? null : run(control.otherwise(), dot);
    } else if (value.isTrue()) {
      jump = run(control.body(), control.keyword().equals("with") ? value : dot);
    } else {
      jump = run(control.otherwise(), dot);
    }
    variables.subList(scope, variables.size()).clear();
    return jump;
  }

  /** Returns whether there was anything to range over. */
  private boolean loop(TemplateNode.Control range, GoValue over) {
    List<String> targets = range.pipeline().targets();
    RegoCollection entries = over.collection();
    long size = entries == null ? 0 : entries.size();
    if (over instanceof GoValue.Int count && targets.size() < 2) {
      size = count.value().longValue();
    } else {
      require(entries != null || over.isNil(), "range can't iterate over " + over.typeName());
    }
    int scope = variables.size();
    Jump jump = null;
    for (long i = 0; i < size && jump != Jump.BREAK; i++) {
      GoValue element =
          entries == null ? GoValue.of(i) : new GoValue.Json(entries.valueAt((int) i));
      if (targets.size() == 2) {
        assign(
            targets.get(0),
            entries instanceof RegoObject object
                ? new GoValue.Json(object.keyAt((int) i))
                : GoValue.of(i));
      }
      if (!targets.isEmpty()) {
        assign(targets.get(targets.size() - 1), element);
      }
      jump = run(range.body(), element);
      variables.subList(scope, variables.size()).clear();
    }
    return size > 0;
  }

  private GoValue evaluate(Operand operand, GoValue dot) {
    context.tick();
    if (operand instanceof TemplateNode.Constant constant) {
      return constant.value();
    } else if (operand instanceof TemplateNode.Variable variable) {
      return variable.name().equals(".") ? dot : variables.get(slot(variable.name())).value();
    } else if (operand instanceof TemplateNode.Fields fields) {
      return select(evaluate(fields.receiver(), dot), fields.names());
    }
    return operand instanceof Pipeline pipeline
        ? pipe(pipeline, dot)
        : command(List.of(operand), dot);
  }

  private static GoValue select(GoValue receiver, List<String> names) {
    if (receiver.isNil()) {
      return receiver;
    }
    GoValue value = receiver;
    for (String name : names) {
      if (!(value.collection() instanceof RegoObject object)) {
        throw BuiltinException.failure(
            "can't evaluate field " + name + " in type " + value.typeName());
      }
      RegoValue field = object.get(name);
      if (field == null) {
        return GoValue.nil();
      }
      value = new GoValue.Json(field);
    }
    return value;
  }

  private GoValue pipe(Pipeline pipeline, GoValue dot) {
    requireDepth(context, ++depth);
    GoValue value = command(pipeline.commands().get(0), dot);
    for (List<Operand> stage : pipeline.commands().subList(1, pipeline.commands().size())) {
      List<Operand> words = new ArrayList<>(stage);
      words.add(new TemplateNode.Constant(value));
      value = command(words, dot);
    }
    for (String target : pipeline.targets()) {
      if (pipeline.declares()) {
        variables.add(new Binding(target, value));
        charge(target.length());
      } else {
        assign(target, value);
      }
    }
    depth--;
    return value;
  }

  private GoValue command(List<Operand> words, GoValue dot) {
    if (!(words.get(0) instanceof TemplateNode.FunctionName function)) {
      require(words.size() == 1, "can't give argument to non-function");
      require(
          !(words.get(0) instanceof TemplateNode.Constant constant && constant.value().isNil()),
          "nil is not a command");
      return evaluate(words.get(0), dot);
    }
    String name = function.name();
    List<GoValue> arguments = new ArrayList<>();
    for (Operand word : words.subList(1, words.size())) {
      GoValue argument = evaluate(word, dot);
      if (name.equals(argument.isTrue() ? "or" : "and")) {
        return argument;
      }
      arguments.add(argument);
    }
    GoValue result = TemplateFunctions.call(context, name, arguments);
    RegoCollection copied = name.equals("slice") ? result.collection() : null;
    charge(copied != null ? copied.size() : Objects.requireNonNullElse(result.text(), "").length());
    return result;
  }

  private void assign(String name, GoValue value) {
    variables.set(slot(name), new Binding(name, value));
  }

  private int slot(String name) {
    for (int i = variables.size() - 1; i >= 0; i--) {
      if (variables.get(i).name().equals(name)) {
        return i;
      }
    }
    throw BuiltinException.failure("undefined variable " + name);
  }

  private void write(String text) {
    charge(text.length());
    out.append(text);
  }

  private void charge(int length) {
    chars += length;
    SizeReservation.forText(context, chars);
  }
}
