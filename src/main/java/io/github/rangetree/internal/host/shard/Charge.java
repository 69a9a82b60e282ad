package io.github.rangetree.internal.host.shard;

import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;

/** The heap that one aggregator has taken from a host's circuit breaker. */
public final class Charge implements LongConsumer {
  private final ObjLongConsumer<String> take;
  private final LongConsumer giveBack;
  private final String label;
  private long bytes;

  /** {@code take} gets a label and the bytes, and may throw. The other gets a negative number. */
  public Charge(String aggregation, ObjLongConsumer<String> take, LongConsumer giveBack) {
    this.label = "<rangetree [" + aggregation + "]>";
    this.take = take;
    this.giveBack = giveBack;
  }

  @Override
  public synchronized void accept(long more) {
    if (more > 0) {
      take.accept(label, more);
    } else {
      giveBack.accept(more);
    }
    bytes += more;
  }

  /** Gives back all that is left. */
  public synchronized void release() {
    accept(-bytes);
  }
}
