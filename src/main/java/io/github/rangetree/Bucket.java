package io.github.rangetree;

/**
 * One bucket of a histogram.
 *
 * @param interval its values
 * @param count the documents with one of them
 */
public record Bucket(Interval interval, int count) {}
