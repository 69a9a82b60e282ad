package io.github.rangetree.internal.host;

import io.github.rangetree.internal.segment.Wrappers;

/** What a host tells the library of the readers that it puts around segments. */
public final class HostReaders {
  private HostReaders() {}

  /** Names a class whose nested iterators only check or count things, and change no value. */
  public static void trust(String wrapper) {
    Wrappers.trust(wrapper + "$");
  }
}
