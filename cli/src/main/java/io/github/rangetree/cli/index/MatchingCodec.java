package io.github.rangetree.cli.index;

import io.github.rangetree.cli.table.UserError;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.PostingsFormat;
import org.apache.lucene.codecs.StoredFieldsFormat;
import org.apache.lucene.codecs.lucene90.Lucene90StoredFieldsFormat;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.codecs.perfield.PerFieldPostingsFormat;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfos;
import org.jspecify.annotations.Nullable;

/** The default codec, with the stored-field compression and the special formats of an index. */
final class MatchingCodec extends FilterCodec {
  private final FieldInfos fields;
  private final StoredFieldsFormat stored;

  MatchingCodec(SegmentInfos segments, FieldInfos fields) {
    super(Codec.getDefault().getName(), Codec.getDefault());
    this.fields = fields;
    Lucene90StoredFieldsFormat.Mode mode = Lucene90StoredFieldsFormat.Mode.BEST_SPEED;
    for (SegmentCommitInfo segment : segments) {
      String codec = segment.info.getCodec().getName();
      if (!codec.matches("Lucene\\d+")) {
        throw new UserError(
            "segment %s has the custom codec %s, which a rewrite would drop; use"
                + " RangeTreeMergePolicy in your application",
            segment.info.name, codec);
      }
      if (segment.info.getAttributes().containsValue("BEST_COMPRESSION")) {
        mode = Lucene90StoredFieldsFormat.Mode.BEST_COMPRESSION;
      }
    }
    this.stored = new Lucene90StoredFieldsFormat(mode);
  }

  /** A field's format if someone chose it; null for a default of any Lucene version. */
  private @Nullable String chosen(String field, String attribute) {
    FieldInfo info = fields.fieldInfo(field);
    String name = info == null ? null : info.getAttribute(attribute);
    return name == null || name.matches("RangeTree|Lucene\\d+(HnswVectorsFormat)?") ? null : name;
  }

  @Override
  public StoredFieldsFormat storedFieldsFormat() {
    return stored;
  }

  @Override
  public PostingsFormat postingsFormat() {
    PerFieldPostingsFormat standard = (PerFieldPostingsFormat) delegate.postingsFormat();
    return new PerFieldPostingsFormat() {
      @Override
      public PostingsFormat getPostingsFormatForField(String field) {
        String name = chosen(field, PER_FIELD_FORMAT_KEY);
        return name == null
            ? standard.getPostingsFormatForField(field)
            : PostingsFormat.forName(name);
      }
    };
  }

  @Override
  public KnnVectorsFormat knnVectorsFormat() {
    PerFieldKnnVectorsFormat standard = (PerFieldKnnVectorsFormat) delegate.knnVectorsFormat();
    return new PerFieldKnnVectorsFormat() {
      @Override
      public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
        String name = chosen(field, PER_FIELD_FORMAT_KEY);
        if (name != null) {
          throw new UserError(
              "field \"%s\" has the vector format %s, whose settings a rewrite would lose; use"
                  + " RangeTreeMergePolicy in your application",
              field, name);
        }
        return standard.getKnnVectorsFormatForField(field);
      }
    };
  }
}
