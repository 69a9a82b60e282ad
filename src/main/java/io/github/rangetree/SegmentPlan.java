package io.github.rangetree;

import org.jspecify.annotations.Nullable;

/**
 * The route that a segment takes when all hits of a box are wanted.
 *
 * @param route the route
 * @param group the group whose tree fits the box, or null if none is usable
 * @param reason why, in a sentence for people
 */
public record SegmentPlan(Route route, @Nullable FieldGroup group, String reason) {}
