package io.github.rangetree;

/**
 * A bucket or a term, with the summary of another field over its documents.
 *
 * @param bucket a {@link Bucket} or {@link TermCount}
 * @param summary the other field's values in those documents
 * @param <T> which of the two
 */
public record Summarised<T>(T bucket, Summary summary) {}
