package dev.regate;

/**
 * The version of YAML, which decides whether the unquoted words {@code yes}, {@code no}, {@code
 * on}, {@code off}, {@code y} and {@code n} are booleans or strings.
 */
public enum YamlVersion {
  /**
   * YAML 1.1, in which words such as {@code yes} and {@code off} are booleans, as in OPA up to
   * 1.20.
   */
  V1_1,
  /**
   * YAML 1.2, in which words such as {@code yes} and {@code off} are strings. Only {@code true} and
   * {@code false} are booleans.
   */
  V1_2
}
