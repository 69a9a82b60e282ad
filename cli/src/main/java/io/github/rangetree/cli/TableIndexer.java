package io.github.rangetree.cli;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.RangeTreeCodec;
import io.github.rangetree.cli.table.Column;
import io.github.rangetree.cli.table.ColumnType;
import io.github.rangetree.cli.table.Table;
import io.github.rangetree.cli.table.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogByteSizeMergePolicy;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.UnicodeUtil;

/** Writes a table as an index: every cell stored, text as keywords, and one group with a tree. */
final class TableIndexer {
  private TableIndexer() {}

  /** Returns the number of rows. An index that is already there stays until the final commit. */
  static int index(Table table, Path out, FieldGroup... groups) throws IOException {
    List<Column> columns = table.columns();
    IndexWriterConfig config =
        new IndexWriterConfig()
            .setCodec(RangeTreeCodec.wrap(Codec.getDefault(), groups))
            .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
            .setRAMBufferSizeMB(64)
            // This policy merges neighbours only, so documents keep the order of the rows.
            .setMergePolicy(new LogByteSizeMergePolicy())
            .setCommitOnClose(false);
    try (Directory directory = FSDirectory.open(out);
        IndexWriter writer = new IndexWriter(directory, config)) {
      table.forEachRow(
          "Indexing", (cells, line) -> writer.addDocument(document(columns, cells, line)));
      MergeProgress.forceMerge(writer, 1);
      writer.setLiveCommitData(Schema.toCommitData(columns).entrySet());
      writer.commit();
      return writer.getDocStats().numDocs;
    }
  }

  static FieldGroup group(List<Column> columns, List<String> fields) {
    Dimension[] dimensions = dimensions(columns, fields);
    return FieldGroup.of(
        Stream.of(dimensions).map(Dimension::field).collect(Collectors.joining(",")), dimensions);
  }

  static Dimension[] dimensions(List<Column> columns, List<String> fields) {
    List<String> names = columns.stream().map(Column::name).toList();
    return fields.stream()
        .map(field -> columns.get(Column.find(names, field)))
        .map(column -> column.type().dimension(column.name()))
        .toArray(Dimension[]::new);
  }

  private static Document document(List<Column> columns, List<String> cells, long line) {
    Document doc = new Document();
    for (int i = 0; i < cells.size(); i++) {
      String name = columns.get(i).name();
      ColumnType type = columns.get(i).type();
      String cell = cells.get(i);
      if (cell.isEmpty()) {
        continue;
      }
      doc.add(new StoredField(name, cell));
      if (type != ColumnType.TEXT) {
        // A DoubleField is the same points and doc values as a LongField of its sortable bits.
        doc.add(new LongField(name, type.key(cell), Field.Store.NO));
      } else if (UnicodeUtil.calcUTF16toUTF8Length(cell, 0, cell.length())
          <= IndexWriter.MAX_TERM_LENGTH) {
        doc.add(new KeywordField(name, cell, Field.Store.NO));
      } else {
        throw new UserError(
            "line %d: the cell of \"%s\" is longer than a keyword's %d bytes; shorten it",
            line, name, IndexWriter.MAX_TERM_LENGTH);
      }
    }
    return doc;
  }
}
