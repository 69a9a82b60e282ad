package io.github.rangetree.internal.codec;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.codecs.FieldInfosFormat;
import org.apache.lucene.codecs.perfield.PerFieldDocValuesFormat;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.SegmentCommitInfo;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;

/** Which groups a segment should have, and which it was written with. */
public final class SegmentGroups {
  private static final String ATTRIBUTE = "RangeTree.groups";

  private SegmentGroups() {}

  /** Whether a field's doc values were written through this library's format. */
  public static boolean isRouted(FieldInfo field) {
    return field.getDocValuesType() != DocValuesType.NONE
        && TreeFile.FORMAT.equals(field.getAttribute(PerFieldDocValuesFormat.PER_FIELD_FORMAT_KEY));
  }

  /** The groups of which the segment has some field's doc values. */
  static List<FieldGroup> relevant(List<FieldGroup> groups, FieldInfos fields) {
    return groups.stream()
        .filter(group -> !fieldsWithDocValues(List.of(group), fields).isEmpty())
        .toList();
  }

  /** A group's dimensions, then its measures. */
  public static List<Dimension> fields(FieldGroup group) {
    return Stream.concat(group.dimensions().stream(), group.measures().stream()).toList();
  }

  static Set<String> fieldsWithDocValues(List<FieldGroup> groups, FieldInfos fields) {
    Set<String> names = new HashSet<>();
    for (FieldGroup group : groups) {
      for (Dimension dimension : fields(group)) {
        FieldInfo field = fields.fieldInfo(dimension.field());
        if (field != null && field.getDocValuesType() != DocValuesType.NONE) {
          names.add(field.name);
        }
      }
    }
    return names;
  }

  /** The message for a field that is asked for in another encoding than a tree has. */
  public static String otherEncoding(Dimension asked, FieldGroup group, Dimension declared) {
    return String.format(
        Locale.ROOT,
        "the query has %s but group \"%s\" was built on %s; query with the group's Dimension,"
            + " or rebuild the trees with the right one",
        asked,
        group.name(),
        declared);
  }

  /** Notes the groups in the segment's attributes, where a merge policy can see them. */
  static void record(SegmentInfo segment, List<FieldGroup> groups) {
    segment.putAttribute(ATTRIBUTE, signature(groups));
  }

  private static String signature(List<FieldGroup> groups) {
    return groups.stream()
        .map(FieldGroup::toString)
        .sorted()
        .collect(Collectors.joining("\n", "version " + TreeFile.VERSION_CURRENT + "\n", ""));
  }

  /** Whether rewriting the segment with these groups would leave its trees as they are. */
  public static boolean isCurrent(SegmentCommitInfo segment, List<FieldGroup> groups)
      throws IOException {
    FieldInfos fields = readFields(segment);
    Set<String> grouped = fieldsWithDocValues(groups, fields);
    for (FieldInfo field : fields) {
      boolean wanted = grouped.contains(field.name);
      if (wanted != isRouted(field) || (wanted && field.getDocValuesGen() != -1)) {
        return false;
      }
    }
    return grouped.isEmpty()
        || signature(relevant(groups, fields)).equals(segment.info.getAttribute(ATTRIBUTE));
  }

  private static FieldInfos readFields(SegmentCommitInfo segment) throws IOException {
    SegmentInfo info = segment.info;
    FieldInfosFormat format = info.getCodec().fieldInfosFormat();
    if (segment.hasFieldUpdates()) {
      String generation = Long.toString(segment.getFieldInfosGen(), Character.MAX_RADIX);
      return format.read(info.dir, info, generation, IOContext.READONCE);
    }
    if (!info.getUseCompoundFile()) {
      return format.read(info.dir, info, "", IOContext.READONCE);
    }
    try (Directory compound = LineProducer.openCompound(info)) {
      return format.read(compound, info, "", IOContext.READONCE);
    }
  }
}
