package io.github.rangetree.internal.codec;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.internal.tree.TreeHeader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.jspecify.annotations.Nullable;

/**
 * What the metadata file says about one group.
 *
 * @param group the declaration
 * @param problem why no tree was built, or null
 * @param fields the values of each field, over all documents
 * @param single the tree of the documents with one point, if any
 * @param multi the tree of the documents with several points, if any
 * @param overflow the number of documents with too many points for a tree
 * @param overflowOffset where their ids start in the doc id file
 * @param bytes the group's share of the index and doc id files
 */
record GroupHeader(
    FieldGroup group,
    @Nullable String problem,
    List<FieldStats> fields,
    @Nullable TreeHeader single,
    @Nullable TreeHeader multi,
    int overflow,
    long overflowOffset,
    long bytes) {

  static GroupHeader skipped(FieldGroup group, String problem) {
    List<FieldStats> none =
        Collections.nCopies(group.dimensions().size(), new FieldStats(0, 0, 0, 0));
    return new GroupHeader(group, problem, none, null, null, 0, 0, 0);
  }

  void write(DataOutput out) throws IOException {
    out.writeString(group.name());
    out.writeVInt(fields.size());
    for (int dim = 0; dim < fields.size(); dim++) {
      writeField(group.dimensions().get(dim), out);
      out.writeVInt(fields.get(dim).docs());
      out.writeVLong(fields.get(dim).values());
      out.writeLong(fields.get(dim).min());
      out.writeLong(fields.get(dim).max());
    }
    out.writeVInt(group.measures().size());
    for (Dimension measure : group.measures()) {
      writeField(measure, out);
    }
    out.writeString(problem == null ? "" : problem);
    writeTree(single, out);
    writeTree(multi, out);
    out.writeVInt(overflow);
    out.writeVLong(overflowOffset);
    out.writeVLong(bytes);
  }

  private static void writeField(Dimension field, DataOutput out) throws IOException {
    out.writeString(field.field());
    out.writeString(field.encoding().name());
  }

  private static Dimension readField(DataInput in) throws IOException {
    return Dimension.of(in.readString(), Dimension.Encoding.valueOf(in.readString()));
  }

  private static void writeTree(@Nullable TreeHeader tree, DataOutput out) throws IOException {
    out.writeByte((byte) (tree == null ? 0 : 1));
    if (tree != null) {
      tree.write(out);
    }
  }

  static GroupHeader read(DataInput in) throws IOException {
    String name = in.readString();
    Dimension[] dimensions = new Dimension[in.readVInt()];
    List<FieldStats> fields = new ArrayList<>();
    for (int dim = 0; dim < dimensions.length; dim++) {
      dimensions[dim] = readField(in);
      fields.add(new FieldStats(in.readVInt(), in.readVLong(), in.readLong(), in.readLong()));
    }
    Dimension[] measures = new Dimension[in.readVInt()];
    for (int i = 0; i < measures.length; i++) {
      measures[i] = readField(in);
    }
    String problem = in.readString();
    return new GroupHeader(
        FieldGroup.of(name, dimensions).withMeasures(measures),
        problem.isEmpty() ? null : problem,
        List.copyOf(fields),
        in.readByte() == 0 ? null : TreeHeader.read(in, dimensions.length, measures.length),
        in.readByte() == 0 ? null : TreeHeader.read(in, dimensions.length, 0),
        in.readVInt(),
        in.readVLong(),
        in.readVLong());
  }
}
