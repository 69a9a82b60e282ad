package io.github.rangetree.opensearch;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.RangeTreeCodec;
import io.github.rangetree.RangeTreeMergePolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.lucene.codecs.Codec;
import org.opensearch.index.IndexSettings;
import org.opensearch.index.codec.CodecService;
import org.opensearch.index.engine.EngineConfig;
import org.opensearch.index.engine.EngineFactory;
import org.opensearch.index.engine.InternalEngineFactory;
import org.opensearch.index.engine.NRTReplicationEngineFactory;

/**
 * OpenSearch's own engines, with the codec and the merge policy wrapped. This hook, unlike the one
 * for codecs, reaches the merge policy and leaves other codec plugins their place.
 */
final class TreeEngines {
  private TreeEngines() {}

  static Optional<EngineFactory> forIndex(IndexSettings index) {
    // Searchable snapshots and cross-cluster followers inherit the setting but need their own
    // engines.
    if (!GroupSetting.GROUPS.exists(index.getSettings())
        || index.isRemoteSnapshot()
        || index.getSettings().hasValue("index.plugins.replication.follower.leader_index")) {
      return Optional.empty();
    }
    EngineFactory stock =
        index.isSegRepEnabledOrRemoteNode() || index.isAssignedOnRemoteNode()
            ? new NRTReplicationEngineFactory()
            : new InternalEngineFactory();
    return Optional.of(config -> stock.newReadWriteEngine(withTrees(config)));
  }

  @SuppressWarnings("removal") // the codec service's one constructor that both versions have
  private static EngineConfig withTrees(EngineConfig config) {
    IndexSettings index = config.getIndexSettings();
    List<FieldGroup> usable = new ArrayList<>();
    for (List<String> names : GroupSetting.names(GroupSetting.GROUPS.get(index.getSettings()))) {
      try {
        FieldGroup group =
            GroupSetting.resolve(names, GroupSetting.mappings(index.getIndexMetadata()));
        RangeTreeCodec.wrap(config.getCodec(), group);
        usable.add(group);
      } catch (IllegalArgumentException problem) {
        // An index that a rollover or a bulk request made has had no check, and must not turn red.
        LogManager.getLogger(TreeEngines.class)
            .warn(
                "{} gets no range tree over {}: {}",
                config.getShardId(),
                names,
                problem.getMessage());
      }
    }
    FieldGroup[] groups = usable.toArray(FieldGroup[]::new);
    Codec codec =
        usable.isEmpty() ? config.getCodec() : RangeTreeCodec.wrap(config.getCodec(), groups);
    CodecService codecs =
        new CodecService(null, index, LogManager.getLogger(TreeEngines.class)) {
          @Override
          public Codec codec(String name) {
            return codec;
          }
        };
    return HostLine.copy(config)
        .codecService(codecs)
        .mergePolicy(new RangeTreeMergePolicy(config.getMergePolicy(), groups))
        .build();
  }
}
