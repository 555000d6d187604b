package dev.regate;

/** The kind of a {@link Problem}. Later releases may add kinds. */
public enum ErrorCode {
  /** A file cannot be found, read or decoded, or its data is malformed or clashes. */
  LOAD("load_error"),
  /** The text is not Rego. */
  PARSE("rego_parse_error"),
  /** A declaration, import or {@code with} is wrong, or a rule and data share a path. */
  COMPILE("rego_compile_error"),
  /** A function is unknown or wrongly called, or rules of different kinds share a path. */
  TYPE("rego_type_error"),
  /** Nothing gives a variable its value. */
  UNSAFE_VARIABLE("rego_unsafe_var_error"),
  /** A rule depends on itself. */
  RECURSION("rego_recursion_error"),
  /** A decision path names no rule and no data. */
  UNKNOWN_DECISION("unknown_decision_error"),
  /** A row filter uses an unknown in a way that no condition can express. */
  UNTRANSLATABLE("pe_fragment_error"),
  /**
   * No answer can be given for now. Either a bundle has not loaded yet, or the decision log is full
   * and is set to deny decisions.
   */
  NOT_READY("not_ready_error"),
  /** A rule, function or object key has two different values. */
  EVAL_CONFLICT("eval_conflict_error"),
  /** A built-in got an operand of the wrong type, under strict built-in errors. */
  EVAL_TYPE("eval_type_error"),
  /** A built-in failed under strict errors, a user's built-in threw, or a host is not allowed. */
  EVAL_BUILTIN("eval_builtin_error"),
  /** The input cannot be converted to a Rego value. */
  EVAL_INPUT("eval_input_error"),
  /** The engine itself failed. */
  EVAL_INTERNAL("eval_internal_error"),
  /** Text or a value nests deeper than {@link Limits#maxDepth()}. */
  DEPTH_LIMIT("depth_limit_error"),
  /** A module, data or an evaluation is over its size limit. */
  SIZE_LIMIT("size_limit_error"),
  /** An evaluation ran longer than {@link Limits#evaluationTime()}. */
  TIME_LIMIT("time_limit_error"),
  /** A {@link DataProvider} threw, ran out of time, or could not be asked on this thread. */
  EVAL_PROVIDER("eval_provider_error"),
  /**
   * A reference or a comparison in the policy cannot match the declared {@link Shape} of the input,
   * as with a misspelt field.
   */
  SHAPE("shape_mismatch");

  private final String id;

  ErrorCode(String id) {
    this.id = id;
  }

  /**
   * Returns a name for this kind that does not change between releases. If OPA has the same error,
   * this is OPA's name for it.
   */
  public String id() {
    return id;
  }
}
