package io.github.rangetree.internal.codec;

import io.github.rangetree.internal.value.FieldValues;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.IOUtils;

/**
 * Serves the stock format's doc values untouched, and the trees through {@link SegmentTrees}.
 * Wrapping the iterators instead would slow down everyone else who reads them.
 */
final class TreeProducer extends LineProducer {
  private final SegmentTrees trees;
  private final List<IndexInput> files;

  private TreeProducer(DocValuesProducer stock, SegmentTrees trees, List<IndexInput> files) {
    super(stock);
    this.trees = trees;
    this.files = files;
  }

  static TreeProducer open(SegmentReadState state) throws IOException {
    List<IndexInput> files = new ArrayList<>();
    try {
      String stockName;
      List<GroupTrees> groups = new ArrayList<>();
      try (IndexInput meta = TreeFile.META.open(state)) {
        // The file is small, and nothing in it is trusted before this.
        CodecUtil.checksumEntireFile(meta);
        int version = TreeFile.META.readHeader(meta, state);
        stockName = meta.readString();
        long indexLength = meta.readVLong();
        long docsLength = meta.readVLong();
        if (indexLength > 0) {
          IndexInput index = openData(TreeFile.INDEX, indexLength, state, files);
          IndexInput docs = openData(TreeFile.DOCS, docsLength, state, files);
          FieldFacts facts = new FieldFacts();
          for (int count = meta.readVInt(); count > 0; count--) {
            groups.add(new GroupTrees(GroupHeader.read(meta, version), index, docs, facts));
          }
        }
      }
      DocValuesProducer stock = DocValuesFormat.forName(stockName).fieldsProducer(state);
      return new TreeProducer(stock, new SegmentTrees(List.copyOf(groups)), files);
    } catch (Throwable failure) {
      IOUtils.closeWhileHandlingException(files);
      throw failure;
    }
  }

  private static IndexInput openData(
      TreeFile file, long length, SegmentReadState state, List<IndexInput> files)
      throws IOException {
    IndexInput in = file.open(state);
    files.add(in);
    CodecUtil.retrieveChecksum(in, length);
    in.seek(0);
    file.readHeader(in, state);
    return in;
  }

  @Override
  public NumericDocValues getNumeric(FieldInfo field) throws IOException {
    return stock.getNumeric(field);
  }

  @Override
  public SortedNumericDocValues getSortedNumeric(FieldInfo field) throws IOException {
    return stock.getSortedNumeric(field);
  }

  /**
   * Lucene never asks another kind of field for binary values, so that call can hand out the trees.
   */
  @Override
  public BinaryDocValues getBinary(FieldInfo field) throws IOException {
    return FieldValues.areNumeric(field) || FieldValues.areKeywords(field)
        ? trees
        : stock.getBinary(field);
  }

  @Override
  public SortedDocValues getSorted(FieldInfo field) throws IOException {
    return stock.getSorted(field);
  }

  @Override
  public SortedSetDocValues getSortedSet(FieldInfo field) throws IOException {
    return stock.getSortedSet(field);
  }

  @Override
  public DocValuesProducer getMergeInstance() {
    return new TreeProducer(stock.getMergeInstance(), trees, files);
  }

  @Override
  public void checkIntegrity() throws IOException {
    stock.checkIntegrity();
    for (IndexInput file : files) {
      CodecUtil.checksumEntireFile(file);
    }
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(stock, () -> IOUtils.close(files));
  }
}
