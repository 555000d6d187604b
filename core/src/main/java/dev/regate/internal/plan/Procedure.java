package dev.regate.internal.plan;

/** A block with a frame of its own. A function's arguments are in the first slots. */
public record Procedure(Block block, int slotCount) {}
