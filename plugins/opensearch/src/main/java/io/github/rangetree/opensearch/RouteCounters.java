package io.github.rangetree.opensearch;

import io.github.rangetree.Route;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.settings.Settings;
import org.opensearch.core.index.shard.ShardId;
import org.opensearch.index.shard.IndexEventListener;
import org.opensearch.index.shard.IndexShard;

/** For each shard on this node, how often a segment took each route. */
public final class RouteCounters implements IndexEventListener {
  /** One shard's counts. Cached queries hold on to it, so it refers to nothing else. */
  static final class Counts implements Consumer<Route> {
    private final Map<Route, LongAdder> routes = new EnumMap<>(Route.class);
    final LongAdder fused = new LongAdder();

    Counts() {
      Stream.of(Route.values()).forEach(route -> routes.put(route, new LongAdder()));
    }

    @Override
    public void accept(Route route) {
      Objects.requireNonNull(routes.get(route)).increment();
    }

    Map<String, Object> routes() {
      Map<String, Object> named = new LinkedHashMap<>();
      routes.forEach(
          (route, count) -> named.put(route.name().toLowerCase(Locale.ROOT), count.sum()));
      return named;
    }
  }

  private final Map<ShardId, Counts> shards = new ConcurrentHashMap<>();

  RouteCounters() {}

  /** Counts that nobody reads, for a shard whose index did not opt in. */
  Counts of(ShardId shard) {
    Counts counts = shards.get(shard);
    return counts != null ? counts : new Counts();
  }

  @Override
  public void afterIndexShardCreated(IndexShard shard) {
    shards.put(shard.shardId(), new Counts());
  }

  @Override
  public void afterIndexShardClosed(ShardId id, @Nullable IndexShard shard, Settings settings) {
    shards.remove(id);
  }
}
