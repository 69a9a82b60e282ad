package io.github.rangetree.solr;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.RangeTreeCodec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.apache.lucene.codecs.Codec;
import org.apache.solr.common.SolrException;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.core.SchemaCodecFactory;
import org.apache.solr.core.SolrCore;
import org.apache.solr.core.SolrResourceLoader;
import org.apache.solr.schema.IndexSchema;
import org.jspecify.annotations.Nullable;

/**
 * Solr's usual codec, plus a range tree for each entry of {@code <lst name="groups">}. Each carries
 * the fields of {@code <str name="measures">}.
 */
public final class RangeTreeCodecFactory extends SchemaCodecFactory {
  /** Solr gives a merge policy factory the core's resource loader, and nothing else of the core. */
  private static final Map<SolrResourceLoader, List<FieldGroup>> DECLARED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final Map<String, String> declared = new LinkedHashMap<>();
  private String measures = "";
  private volatile @Nullable Codec codec;

  /** Called by Solr. */
  public RangeTreeCodecFactory() {}

  @Override
  public void init(NamedList<?> arguments) {
    super.init(arguments);
    if (!(arguments.get("groups") instanceof NamedList<?> groups) || groups.size() == 0) {
      throw new SolrException(
          SolrException.ErrorCode.SERVER_ERROR,
          "RangeTreeCodecFactory needs <lst name=\"groups\"><str name=\"cars\">price,year</str></lst>");
    }
    for (Map.Entry<String, ?> group : groups) {
      String fields = String.valueOf(group.getValue());
      if (declared.put(Objects.requireNonNullElse(group.getKey(), fields), fields) != null) {
        throw new SolrException(
            SolrException.ErrorCode.SERVER_ERROR,
            "two range tree groups are named " + group.getKey());
      }
    }
    Object named = arguments.get("measures");
    if (named != null && !(named instanceof String)) {
      throw new SolrException(
          SolrException.ErrorCode.SERVER_ERROR,
          "the measures are one string, as in <str name=\"measures\">price,brand</str>");
    }
    measures = Objects.toString(named, "");
  }

  @Override
  public void inform(SolrCore core) {
    super.inform(core);
    IndexSchema schema = core.getLatestSchema();
    Dimension[] carried =
        names(measures)
            .filter(name -> !name.isEmpty())
            .distinct()
            .map(name -> SchemaFields.measure(schema, name))
            .toArray(Dimension[]::new);
    List<FieldGroup> groups = new ArrayList<>();
    declared.forEach(
        (name, fields) ->
            groups.add(
                FieldGroup.of(
                        name,
                        names(fields)
                            .flatMap(field -> SchemaFields.grouped(schema, field).stream())
                            .toArray(Dimension[]::new))
                    .withMeasures(carried)));
    codec = RangeTreeCodec.wrap(super.getCodec(), groups.toArray(FieldGroup[]::new));
    DECLARED.put(core.getResourceLoader(), groups);
  }

  private static Stream<String> names(String fields) {
    return Stream.of(fields.split(",")).map(String::strip);
  }

  @Override
  public Codec getCodec() {
    return Objects.requireNonNull(codec);
  }

  /** The groups of a core; none if it has another codec factory. */
  static FieldGroup[] groups(SolrResourceLoader core) {
    return DECLARED.getOrDefault(core, List.of()).toArray(FieldGroup[]::new);
  }
}
