package io.github.rangetree.internal.codec;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.internal.build.Scratch;
import io.github.rangetree.internal.build.Spool;
import io.github.rangetree.internal.value.FieldValues;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.Logger;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.DocValuesConsumer;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Passes doc values on to the stock format, and builds the trees once the last grouped field has
 * come. It cannot wait for {@code close()}, which is also called after a failure.
 *
 * <p>Each field is spooled as it comes, because a reader that reorders documents holds only one
 * field at a time.
 */
final class TreeConsumer extends DocValuesConsumer {
  private static final Logger LOG = Logger.getLogger(TreeConsumer.class.getName());

  private final String stockName;
  private final DocValuesConsumer stock;
  private final List<FieldGroup> groups;
  private final BuildOptions options;
  private final SegmentWriteState state;
  private final Set<String> awaited;
  private final Map<String, Spool> spools = new HashMap<>();
  private final Map<String, FieldProfile> profiles = new HashMap<>();
  private final List<GroupHeader> built = new ArrayList<>();
  private @Nullable Scratch scratch;
  private long indexLength;
  private long docsLength;
  private boolean merging;
  private boolean closed;

  TreeConsumer(
      DocValuesFormat format,
      List<FieldGroup> groups,
      BuildOptions options,
      SegmentWriteState state)
      throws IOException {
    this.groups = SegmentGroups.relevant(groups, state.fieldInfos);
    this.options = options;
    this.state = state;
    this.awaited = SegmentGroups.fieldsWithDocValues(groups, state.fieldInfos);
    this.stockName = format.getName();
    this.stock = format.fieldsConsumer(state);
  }

  @Override
  public void merge(MergeState mergeState) throws IOException {
    merging = true;
    super.merge(mergeState);
  }

  @Override
  public void addNumericField(FieldInfo field, DocValuesProducer values) throws IOException {
    stock.addNumericField(field, values);
    arrived(field, values);
  }

  @Override
  public void addSortedNumericField(FieldInfo field, DocValuesProducer values) throws IOException {
    stock.addSortedNumericField(field, values);
    arrived(field, values);
  }

  @Override
  public void addBinaryField(FieldInfo field, DocValuesProducer values) throws IOException {
    stock.addBinaryField(field, values);
    arrived(field, values);
  }

  @Override
  public void addSortedField(FieldInfo field, DocValuesProducer values) throws IOException {
    stock.addSortedField(field, values);
    arrived(field, values);
  }

  @Override
  public void addSortedSetField(FieldInfo field, DocValuesProducer values) throws IOException {
    stock.addSortedSetField(field, values);
    arrived(field, values);
  }

  private void arrived(FieldInfo field, DocValuesProducer values) throws IOException {
    // An update brings one field alone, which is not enough for a tree.
    if (field.getDocValuesGen() == -1 && awaited.remove(field.name)) {
      SortedNumericDocValues numbers = numbers(field, values);
      if (numbers != null) {
        spools.put(
            field.name,
            SpooledValues.spool(
                numbers, state.segmentInfo.maxDoc(), scratch(), profile(field.name)));
      }
      if (awaited.isEmpty()) {
        buildAll();
        IOUtils.close(scratch);
      }
    }
  }

  private static @Nullable SortedNumericDocValues numbers(FieldInfo field, DocValuesProducer values)
      throws IOException {
    return switch (field.getDocValuesType()) {
      case NUMERIC -> DocValues.singleton(values.getNumeric(field));
      case SORTED_NUMERIC -> values.getSortedNumeric(field);
      case SORTED -> FieldValues.ordinals(DocValues.singleton(values.getSorted(field)));
      case SORTED_SET -> FieldValues.ordinals(values.getSortedSet(field));
      case NONE, BINARY -> null;
    };
  }

  private FieldProfile profile(String field) {
    return profiles.computeIfAbsent(field, name -> new FieldProfile(state.segmentInfo.maxDoc()));
  }

  /** Made on first use, when it is known whether this is a merge. */
  private Scratch scratch() {
    if (scratch == null) {
      String prefix =
          IndexFileNames.segmentFileName(state.segmentInfo.name, state.segmentSuffix, "");
      scratch = new Scratch(state.directory, prefix, state.context, options.heapBudget(), merging);
    }
    return scratch;
  }

  private void buildAll() throws IOException {
    try (IndexOutput index = TreeFile.INDEX.create(state);
        IndexOutput docs = TreeFile.DOCS.create(state)) {
      for (FieldGroup group : groups) {
        built.add(build(group, index, docs));
      }
      CodecUtil.writeFooter(index);
      CodecUtil.writeFooter(docs);
      indexLength = index.getFilePointer();
      docsLength = docs.getFilePointer();
    }
    SegmentGroups.record(state.segmentInfo, groups);
  }

  private GroupHeader build(FieldGroup group, IndexOutput index, IndexOutput docs)
      throws IOException {
    List<Dimension> order = new ArrayList<>(group.dimensions());
    order.sort(
        Comparator.<Dimension>comparingInt(
                dimension -> profile(dimension.field()).precedence(dimension))
            .thenComparing(Dimension::field)
            .thenComparing(Dimension::kind));
    List<Dimension> fields = new ArrayList<>(order);
    fields.addAll(group.measures());
    SortedNumericDocValues[] values = new SortedNumericDocValues[fields.size()];
    for (int dim = 0; dim < values.length; dim++) {
      String name = fields.get(dim).field();
      FieldInfo field = state.fieldInfos.fieldInfo(name);
      if (field != null && !FieldValues.suit(fields.get(dim), field)) {
        // An exception here would close the index writer and lose its buffered documents.
        String problem = FieldValues.unsuited(fields.get(dim), field);
        LOG.warning(() -> "no range tree for group \"" + group.name() + "\": " + problem);
        return GroupHeader.skipped(group, problem);
      }
      Spool spool = spools.get(name);
      values[dim] =
          spool == null
              ? DocValues.emptySortedNumeric()
              : FieldValues.half(fields.get(dim), new SpooledValues(spool));
    }
    Closeable step = scratch().step();
    try (step) {
      return new GroupWriter(
              group,
              order,
              order.stream().map(dimension -> profile(dimension.field())).toList(),
              values)
          .write(
              state.segmentInfo.maxDoc(),
              options.layout(),
              scratch(),
              this::dropSpentSpools,
              index,
              docs);
    }
  }

  /** Frees the spools that no group after the one being built needs. */
  private void dropSpentSpools() throws IOException {
    List<FieldGroup> later = groups.subList(built.size() + 1, groups.size());
    Set<String> needed = SegmentGroups.fieldsWithDocValues(later, state.fieldInfos);
    for (String field : List.copyOf(spools.keySet())) {
      if (!needed.contains(field)) {
        IOUtils.close(spools.remove(field));
      }
    }
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      IOUtils.close(scratch, stock, this::writeMeta);
    }
  }

  private void writeMeta() throws IOException {
    try (IndexOutput meta = TreeFile.META.create(state)) {
      meta.writeString(stockName);
      meta.writeVLong(indexLength);
      meta.writeVLong(docsLength);
      meta.writeVInt(built.size());
      for (GroupHeader group : built) {
        group.write(meta);
      }
      CodecUtil.writeFooter(meta);
    }
  }
}
