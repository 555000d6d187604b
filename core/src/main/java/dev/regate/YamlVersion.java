package dev.regate;

/**
 * The version of YAML, which decides whether the unquoted words {@code yes}, {@code no}, {@code
 * on}, {@code off}, {@code y} and {@code n} are booleans or strings.
 */
public enum YamlVersion {
  /** As booleans, as up to OPA 1.20. */
  V1_1,
  /** As strings. Only {@code true} and {@code false} are booleans. */
  V1_2
}
