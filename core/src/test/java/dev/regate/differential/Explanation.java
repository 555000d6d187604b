package dev.regate.differential;

import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The ways in which the engine knowingly differs from OPA. Each has patterns that must be found in
 * the policy, in our answer and in OPA's.
 */
enum Explanation {
  /** OPA panics when a patch takes the whole document away. */
  PATCH_OF_THE_ROOT("json\\.patch", "", Opa.PANIC),

  /** OPA keeps the text of a number such as ".5" or "007", and then cannot write it as JSON. */
  NUMBER_THAT_IS_NOT_JSON("to_number", "", "invalid number literal"),

  /** OPA computes in 64 bits, and rounds or wraps round beyond them. Our integers are exact. */
  INEXACT_ARITHMETIC(":= (sum|product|plus|minus|mul)\\(", "^\\[-?\\d{19}", "^\\[-?\\d"),

  /** OPA takes no count or position beyond 64 bits. To us it is only a large one. */
  COUNT_BEYOND_64_BITS(
      "(slice|substring|_n)\\(.*18446744073709551616", "", "must be integer number|^undefined"),

  /** With two faulty operands, either may be the one that is reported. */
  TWO_FAULTY_OPERANDS("r := ", "^eval_builtin_error", "^eval_type_error.*operand [1-4] must be"),

  /** OPA 1.9 ends a path at a node that another path has visited, or runs two paths together. */
  NEWER_PATHS("reachable_paths", "\"set\"\\]$", "\"set\"\\]$"),

  /** OPA 1.9 lets a version have a leading zero or an empty suffix. Later versions do not. */
  NEWER_VERSIONS(
      "semver\\..*([\".-]0\\d|\\d[-+]\")", "^\\[false|^undefined|not a valid SemVer", "^\\["),

  /** OPA finds the empty string between the bytes of a character, and breaks it. */
  REPLACEMENT_INSIDE_A_CHARACTER("replace_n", "^[^\uFFFD]*$", "\uFFFD"),

  /** Given the result as an argument, OPA skips the other results and so their conflict. */
  RESULT_AS_ARGUMENT("f\\([\\w.\"]+, [\\w\"]+\\)", "functions must not produce", "^(?!rego_)"),

  /** We do not work out the type of an object of sets, or with constant and variable keys. */
  MIXED_REF_HEADS(
      "\\nr\\[input.w\\](\\.k| contains)", "^(?!rego_)", "^rego_type_error (?!conflicting)"),

  /**
   * OPA gives a package that has a function a type that fits no operand. We take it as an object.
   */
  PACKAGE_WITH_A_FUNCTION("data.lib", "^(?!rego_)", "^rego_type_error.*\"type\":\"function\""),

  /** OPA finds no type for a parameter that only a comprehension uses, and refuses the match. */
  UNTYPED_PARAMETER("f\\(v\\d", "^(?!rego_)", "^rego_type_error match error.*null[,\\]}]"),

  /** OPA calls a variable unsafe if one line has it both in a comprehension and as a key. */
  KEY_BESIDE_A_COMPREHENSION(
      "(?s)^(?=.*\\[v\\d+\\])(?=.*\\|\\n)", "^(?!rego_unsafe)", "^rego_unsafe_var_error var v"),

  /** OPA refuses a set and a value whose variable keys may meet. We fail only when they do. */
  HEADS_THAT_MAY_MEET(
      "\\]\\[.*\\] contains", "^(?!rego_type)", "^rego_type_error conflicting rules"),

  /** OPA writes an integer beyond 64 bits to YAML rounded. We keep its digits. */
  LARGE_INTEGER_IN_YAML("yaml.marshal", "551616e\\+19", "552e\\+19"),

  /** To us the rules below a ref head, taken whole, are an object whose values have any type. */
  FIELDS_OF_A_REF_HEAD(
      "\\nq\\.[ab] :=",
      "^(?!rego_)",
      "^rego_type_error.*\"any\"}},\"static\":\\[\\{\"key\":\"[ab]\""),

  /**
   * Both refuse a pattern that cannot match: we for its type, OPA for the variables left unbound.
   */
  PATTERN_OF_THE_WRONG_TYPE("", "^rego_type_error match error", "^rego_unsafe_var_error"),

  /** For a key that is a pattern, OPA computes only the entries that match, and so no conflict. */
  PATTERN_AS_KEY("k\\[\\[", "object keys must be unique", "^\\[\\]$"),

  /** OPA passes over a null in search of the least value. */
  NULL_AS_MINIMUM("min\\(", "^\\[null,", "^\\["),

  /** OPA 1.9 fails on a key that a template lacks. Later versions do not. */
  NEWER_TEMPLATES("render_template", "\"string\"\\]$", "map has no entry for key|^undefined"),

  /** OPA hands a template its values by way of JSON text, and fails on sets and number keys. */
  TEMPLATE_VALUE_THAT_IS_NOT_JSON("render_template", "", "render_template: invalid character"),

  /** Our answer is whether some text matches both. OPA misses matches of a wildcard. */
  OVERLAP_OF_A_WILDCARD("globs_match.*(\\.b\\*|a\\.\\*)", "^\\[true", "^\\[false"),

  /** OPA is not consistent about IPv4 within IPv6, or in masking an address that has no prefix. */
  MERGE_OF_ODD_NETWORKS("cidr_merge.*(::ffff:|\"10[\\d.]+\")", "\"set\"\\]$", "\"set\"\\]$"),

  /** OPA divides by the low 64 bits. */
  REMAINDER_BEYOND_64_BITS("rem\\(.*18446744073709551616", "", "modulo by zero|^undefined"),

  /** OPA lets an alternative that ends in a star match too little. */
  STAR_IN_AN_ALTERNATIVE("glob\\.match.*\\{a\\*,", "^\\[true", "^\\[false"),
  /** In an {@code every} we look for type errors only up to the first call. */
  TYPE_ERROR_AFTER_A_CALL_IN_EVERY(
      "(?s)every [^}]*(\\(| [!=<>]=? | [-+*/%] | in )",
      "^(?!rego_)", "^rego_type_error (undefined ref|match error)"),
  /** Under strict errors we stop at a built-in's error. OPA goes on, and may meet a conflict. */
  CONFLICT_AFTER_A_STRICT_ERROR("", "^eval_type_error", "^eval_conflict_error");

  /**
   * If one operand of a line is undefined and another fails, the one that runs first decides, and
   * OPA's order is not always ours. Nothing in the answers shows this, so the test limits how often
   * it may be assumed.
   */
  static final String ORDER_WITHIN_A_LINE = "ORDER_WITHIN_A_LINE";

  private final Pattern policy;
  private final Pattern ours;
  private final Pattern opas;

  Explanation(String policy, String ours, String opas) {
    this.policy = Pattern.compile(policy);
    this.ours = Pattern.compile(ours);
    this.opas = Pattern.compile(opas);
  }

  private boolean covers(Difference difference) {
    return policy.matcher(difference.program().policy()).find()
        && ours.matcher(difference.ours().toString()).find()
        && opas.matcher(difference.opas().toString()).find();
  }

  /** Returns the name of what explains the difference. */
  static Optional<String> of(Difference difference, Opa opa) throws IOException {
    for (Explanation known : values()) {
      if (known.covers(difference)) {
        return Optional.of(known.name());
      }
    }
    // Later versions of OPA have this field. The rest of the tree must be the same.
    String olderTree =
        difference.ours().toString().replaceAll("\"ExpectedTypeHasDefault\":\\w+,", "");
    if (difference.ours().value() != null && olderTree.equals(difference.opas().toString())) {
      return Optional.of("NEWER_GRAPHQL_TREE");
    }
    for (Respelling known : Respelling.values()) {
      if (known.covers(difference, opa)) {
        return Optional.of(known.name());
      }
    }
    // OPA's index tests a glob itself, and so skips a rule that a mock would let hold.
    if (difference.program().policy().contains("with glob.match")
        && Opa.answerWith("--disable-indexing", difference.program())
            .agreesWith(difference.ours())) {
      return Optional.of("INDEX_IGNORES_A_MOCK");
    }
    // OPA keeps a template as it first read it, whatever delimiters a later call gives.
    if (difference.program().policy().contains("regex.template_match")
        && Opa.answerWith("", difference.program()).agreesWith(difference.ours())) {
      return Optional.of("CACHED_TEMPLATE");
    }
    if (Stream.of(difference.ours(), difference.opas())
            .anyMatch(answer -> answer.kind().startsWith("eval_"))
        && opaSometimesAgrees(difference, opa)) {
      return Optional.of("OPA_VARIES");
    }
    // Only the language's policies have lines with several operands that can fail.
    boolean oneFails =
        Stream.of(difference.ours(), difference.opas())
                .allMatch(answer -> !answer.kind().matches("rego_.*|.*internal.*|opa_.*"))
            && difference.ours().errorCodes().isEmpty() != difference.opas().errorCodes().isEmpty();
    return oneFails && difference.program().policy().contains("import data.lib")
        ? Optional.of(ORDER_WITHIN_A_LINE)
        : Optional.empty();
  }

  /** OPA's order of rules, and with it the error that it meets, can change between compilations. */
  private static boolean opaSometimesAgrees(Difference difference, Opa opa) throws IOException {
    Program program = difference.program();
    for (int again = 1; again <= 32; again++) {
      // Another text makes the server compile anew.
      Program same =
          program.with(
              program.policy() + "\n".repeat(again), program.data(), program.inputs().get(0));
      if (opa.answers(same).get(0).agreesWith(difference.ours())) {
        return true;
      }
    }
    return false;
  }
}
