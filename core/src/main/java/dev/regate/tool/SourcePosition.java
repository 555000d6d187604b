package dev.regate.tool;

/**
 * A place in a policy.
 *
 * @param file the name of the file or module
 * @param line the line number, counted from 1
 * @param column the column in code points, counted from 1
 */
public record SourcePosition(String file, int line, int column) {}
