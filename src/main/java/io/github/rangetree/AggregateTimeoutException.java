package io.github.rangetree;

/** The searcher's time-out expired during an aggregate, which therefore has no answer. */
public final class AggregateTimeoutException extends RuntimeException {
  private static final long serialVersionUID = 1;

  AggregateTimeoutException() {
    super("the searcher's time-out expired before the aggregate was complete");
  }
}
