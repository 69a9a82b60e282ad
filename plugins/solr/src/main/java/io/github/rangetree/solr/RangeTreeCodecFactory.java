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
import org.apache.solr.schema.SchemaField;
import org.jspecify.annotations.Nullable;

/** Solr's usual codec, plus a range tree for each entry of {@code <lst name="groups">}. */
public final class RangeTreeCodecFactory extends SchemaCodecFactory {
  /** Solr gives a merge policy factory the core's resource loader, and nothing else of the core. */
  private static final Map<SolrResourceLoader, List<FieldGroup>> DECLARED =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final Map<String, String> declared = new LinkedHashMap<>();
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
    for (int i = 0; i < groups.size(); i++) {
      String fields = String.valueOf(groups.getVal(i));
      if (declared.put(Objects.requireNonNullElse(groups.getName(i), fields), fields) != null) {
        throw new SolrException(
            SolrException.ErrorCode.SERVER_ERROR,
            "two range tree groups are named " + groups.getName(i));
      }
    }
  }

  @Override
  public void inform(SolrCore core) {
    super.inform(core);
    List<FieldGroup> groups = new ArrayList<>();
    declared.forEach(
        (name, fields) ->
            groups.add(
                FieldGroup.of(
                    name,
                    Stream.of(fields.split(","))
                        .map(field -> grouped(core.getLatestSchema(), field.strip()))
                        .toArray(Dimension[]::new))));
    codec = RangeTreeCodec.wrap(super.getCodec(), groups.toArray(FieldGroup[]::new));
    DECLARED.put(core.getResourceLoader(), groups);
  }

  private static Dimension grouped(IndexSchema schema, String name) {
    SchemaField field = PointFields.find(schema, name);
    if (!field.hasDocValues()) {
      throw new IllegalArgumentException(
          "field \""
              + name
              + "\" has no doc values, which a range tree needs; set docValues=\"true\", or leave it out");
    }
    return PointFields.dimension(field);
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
