package io.github.rangetree.opensearch;

import io.github.rangetree.FieldGroup;
import io.github.rangetree.RangeTreeCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.codecs.Codec;
import org.jspecify.annotations.Nullable;
import org.opensearch.action.ActionRequest;
import org.opensearch.action.admin.indices.create.CreateIndexAction;
import org.opensearch.action.admin.indices.create.CreateIndexRequest;
import org.opensearch.action.admin.indices.settings.put.UpdateSettingsRequest;
import org.opensearch.action.support.ActionFilter;
import org.opensearch.action.support.ActionFilterChain;
import org.opensearch.cluster.ClusterState;
import org.opensearch.cluster.metadata.IndexMetadata;
import org.opensearch.cluster.metadata.IndexNameExpressionResolver;
import org.opensearch.cluster.metadata.IndexTemplateMetadata;
import org.opensearch.cluster.metadata.Metadata;
import org.opensearch.cluster.metadata.MetadataIndexTemplateService;
import org.opensearch.cluster.service.ClusterService;
import org.opensearch.common.settings.Settings;
import org.opensearch.common.xcontent.XContentHelper;
import org.opensearch.core.action.ActionListener;
import org.opensearch.core.action.ActionResponse;
import org.opensearch.core.index.Index;
import org.opensearch.core.xcontent.MediaTypeRegistry;
import org.opensearch.tasks.Task;

/**
 * Refuses a bad group when an index is created or its settings change, before any shard sees it.
 */
final class SettingCheck implements ActionFilter {
  /** These bring doc values formats that are not per field. */
  private static final Map<String, String> CLASHES =
      Map.of("index.composite_index", "a star-tree", "index.knn", "the k-NN codec");

  private volatile @Nullable ClusterService cluster;
  private volatile @Nullable IndexNameExpressionResolver resolver;

  void attach(ClusterService cluster, IndexNameExpressionResolver resolver) {
    this.cluster = cluster;
    this.resolver = resolver;
  }

  @Override
  public int order() {
    // After any permission check, because the messages tell about mappings.
    return Integer.MAX_VALUE;
  }

  @Override
  @SuppressWarnings("removal") // OpenSearch 2 has only this form
  public <Q extends ActionRequest, A extends ActionResponse> void apply(
      Task task,
      String action,
      Q request,
      ActionListener<A> listener,
      ActionFilterChain<Q, A> chain) {
    try {
      if (request instanceof CreateIndexRequest create && action.equals(CreateIndexAction.NAME)) {
        checkNew(create, Objects.requireNonNull(cluster).state());
      } else if (request instanceof UpdateSettingsRequest update) {
        checkUpdate(update, Objects.requireNonNull(cluster).state());
      }
    } catch (Exception refusal) {
      listener.onFailure(refusal);
      return;
    }
    chain.proceed(task, action, request, listener);
  }

  private static Settings over(Settings base, Settings request) {
    return Settings.builder()
        .put(base)
        .put(Settings.builder().put(request).normalizePrefix("index.").build())
        .build();
  }

  private void checkUpdate(UpdateSettingsRequest update, ClusterState state) {
    if (over(Settings.EMPTY, update.settings()).get(GroupSetting.KEY) != null) {
      for (Index index : Objects.requireNonNull(resolver).concreteIndices(state, update)) {
        IndexMetadata metadata = state.metadata().getIndexSafe(index);
        check(over(metadata.getSettings(), update.settings()), GroupSetting.mappings(metadata));
      }
    }
  }

  private static void checkNew(CreateIndexRequest create, ClusterState state) throws Exception {
    Metadata metadata = state.metadata();
    String template = MetadataIndexTemplateService.findV2Template(metadata, create.index(), false);
    List<IndexTemplateMetadata> legacy =
        template != null
            ? List.of()
            : MetadataIndexTemplateService.findV1Templates(metadata, create.index(), null);
    Settings settings =
        over(
            template != null
                ? MetadataIndexTemplateService.resolveSettings(metadata, template)
                : MetadataIndexTemplateService.resolveSettings(legacy),
            create.settings());
    if (settings.get(GroupSetting.KEY) == null) {
      return;
    }
    List<String> sources = new ArrayList<>();
    legacy.stream()
        .map(IndexTemplateMetadata::mappings)
        .filter(Objects::nonNull)
        .forEach(mapping -> sources.add(0, mapping.string()));
    if (template != null) {
      MetadataIndexTemplateService.collectMappings(state, template, create.index())
          .forEach(mapping -> sources.add(mapping.string()));
    }
    sources.add(create.mappings());
    check(
        settings,
        sources.stream()
            .map(
                json -> XContentHelper.convertToMap(MediaTypeRegistry.JSON.xContent(), json, false))
            .toList());
  }

  private static void check(Settings settings, List<Map<String, Object>> mappings) {
    for (List<String> names : GroupSetting.names(settings.get(GroupSetting.KEY))) {
      CLASHES.forEach(
          (key, what) -> {
            if (settings.getAsBoolean(key, false)) {
              throw new IllegalArgumentException(
                  GroupSetting.KEY
                      + " cannot be combined with "
                      + what
                      + " ("
                      + key
                      + "); drop one of them");
            }
          });
      FieldGroup group = GroupSetting.resolve(names, mappings);
      String codec = settings.get("index.codec", "default");
      if (Codec.availableCodecs().contains(codec)) {
        // Refuses a codec that has no per-field doc values format.
        RangeTreeCodec.wrap(Codec.forName(codec), group);
      }
    }
  }
}
