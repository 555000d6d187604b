package dev.regate.differential;

import dev.regate.internal.language.types.Signatures;
import dev.regate.internal.language.types.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Writes calls to built-ins, with operands from the grammar or else from their signatures. */
final class Calls {
  private static final String ANY_TYPE = "input.odd";

  private final Random random;
  private final Expansion write;

  Calls(Random random, Expansion write) {
    this.random = random;
    this.write = write;
  }

  String to(String builtin) {
    List<Type> parameters = Signatures.of(builtin).parameters();
    StringJoiner call = new StringJoiner(", ", builtin + "(", ")");
    for (int i = 0; i < parameters.size(); i++) {
      String symbol = builtin + "/" + i;
      String operand = Grammar.REGO.defines(symbol) ? write.of(symbol) : of(parameters.get(i));
      int roll = random.nextInt(100);
      if (roll < 10) {
        call.add(ANY_TYPE);
      } else if (roll == 10) {
        call.add(write.of("odd"));
      } else {
        // Half of the operands are hidden from constant folding.
        call.add(roll % 2 == 0 ? operand : "[" + operand + "][input.zero]");
      }
    }
    return call.toString();
  }

  private String of(Type type) {
    if (type instanceof Type.Union union) {
      return of(List.copyOf(union.alternatives()).get(random.nextInt(union.alternatives().size())));
    } else if (type instanceof Type.SetOf set) {
      List<String> members = some(() -> part(set.member()));
      return members.isEmpty() ? "set()" : "{" + String.join(", ", members) + "}";
    } else if (type instanceof Type.ArrayOf array) {
      List<String> elements = new ArrayList<>(array.first().stream().map(this::part).toList());
      if (array.rest() != null) {
        elements.addAll(some(() -> part(array.rest())));
      }
      return elements.toString();
    } else if (type instanceof Type.ObjectOf object) {
      Map<String, String> entries = new TreeMap<>();
      if (object.rest() != null) {
        some(() -> write.of("key")).forEach(key -> entries.put(key, part(object.rest().value())));
      }
      object.fields().forEach((key, value) -> entries.put(key.toJson(), part(value)));
      StringJoiner text = new StringJoiner(", ", "{", "}");
      entries.forEach((key, value) -> text.add(key + ": " + value));
      return text.toString();
    }
    return write.of(type.toString());
  }

  private String part(Type type) {
    return random.nextInt(20) == 0 ? ANY_TYPE : of(type);
  }

  private List<String> some(Supplier<String> part) {
    return Stream.generate(part).limit(random.nextInt(4)).toList();
  }
}
