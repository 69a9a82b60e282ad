package io.github.rangetree.internal.host;

import io.github.rangetree.internal.hits.Delivery;

/** What a host tells the library of its collectors. */
public final class HostCollectors {
  private HostCollectors() {}

  /** Has hits handed over one by one, for a host whose collectors answer otherwise for a stream. */
  public static void oneByOne() {
    Delivery.oneByOne();
  }
}
