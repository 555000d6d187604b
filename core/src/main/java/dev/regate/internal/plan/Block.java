package dev.regate.internal.plan;

import dev.regate.internal.problem.Location;
import java.util.List;

/** A body, and the keys and value that each of its solutions yields. */
public record Block(Location location, List<Instruction> body, List<Expr> keys, Expr value) {}
