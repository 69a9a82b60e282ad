package io.github.rangetree;

/**
 * The values from one number up to before another. They are compared with a field as the bounds of
 * a {@link BoxQuery} are.
 *
 * @param from the least value; negative infinity for none
 * @param to the first value beyond; infinity for none
 */
public record Interval(Number from, Number to) {}
