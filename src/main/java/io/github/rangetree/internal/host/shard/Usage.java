package io.github.rangetree.internal.host.shard;

import io.github.rangetree.Dimension;
import io.github.rangetree.FieldGroup;
import io.github.rangetree.Route;
import io.github.rangetree.TreeInfo;
import io.github.rangetree.internal.segment.SegmentAccess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentReader;
import org.jspecify.annotations.Nullable;

/**
 * What the trees of one shard have done. Cached queries hold on to it, so it refers to no index.
 */
public final class Usage implements Consumer<Route> {
  private final Map<Route, LongAdder> routes = new EnumMap<>(Route.class);
  private final Map<String, LongAdder> answered = new ConcurrentSkipListMap<>();
  private final LongAdder fused = new LongAdder();
  private final Uncovered uncovered = new Uncovered();
  private final @Nullable Usage whole;

  /** For a shard. */
  public Usage() {
    this(null);
  }

  private Usage(@Nullable Usage whole) {
    this.whole = whole;
    Stream.of(Route.values()).forEach(route -> routes.put(route, new LongAdder()));
  }

  /** The usage of one search, which also counts here. */
  public Usage part() {
    return new Usage(this);
  }

  @Override
  public void accept(Route route) {
    Objects.requireNonNull(routes.get(route)).increment();
    if (whole != null) {
      whole.accept(route);
    }
  }

  /** Counts a fused query. */
  public void fused() {
    fused.increment();
    if (whole != null) {
      whole.fused();
    }
  }

  /** Counts a sort, or an aggregation of some type, that trees answered in some segment. */
  public void answered(String part) {
    answered.computeIfAbsent(part, absent -> new LongAdder()).increment();
    if (whole != null) {
      whole.answered(part);
    }
  }

  /** The fields that requests wanted and no group had. */
  public Uncovered uncovered() {
    return uncovered;
  }

  Map<String, Object> routes() {
    Map<String, Object> named = new LinkedHashMap<>();
    routes.forEach((route, count) -> named.put(route.name().toLowerCase(Locale.ROOT), count.sum()));
    return named;
  }

  Map<String, Object> answers() {
    Map<String, Object> named = new TreeMap<>();
    answered.forEach((part, count) -> named.put(part, count.sum()));
    return named;
  }

  /** The counters and the segments, as the stats show them. */
  public Map<String, Object> report(IndexReader reader) throws IOException {
    return new TreeMap<>(
        Map.of(
            "fused", fused.sum(),
            "routes", routes(),
            "answered", answers(),
            "uncovered", uncovered.report(),
            "segments", segments(reader)));
  }

  /** A group is named for its fields, which field-level security may keep from a user. */
  private static boolean hidesAField(LeafReader shown, SegmentReader segment, FieldGroup group) {
    return group.dimensions().stream()
        .map(Dimension::field)
        .anyMatch(
            name ->
                shown.getFieldInfos().fieldInfo(name) == null
                    && segment.getFieldInfos().fieldInfo(name) != null);
  }

  static List<Map<String, Object>> segments(IndexReader reader) throws IOException {
    List<Map<String, Object>> segments = new ArrayList<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      List<Map<String, Object>> trees = new ArrayList<>();
      SegmentReader segment = SegmentAccess.of(leaf.reader()).segment();
      for (TreeInfo tree : TreeInfo.of(leaf.reader())) {
        if (segment != null && hidesAField(leaf.reader(), segment, tree.group())) {
          continue;
        }
        trees.add(
            new TreeMap<>(
                Map.of(
                    "group", tree.group().name(),
                    "points", tree.points(),
                    "bytes", tree.bytes(),
                    "state", tree.problem().orElse("in use"))));
      }
      segments.add(
          new TreeMap<>(
              Map.of(
                  "name",
                  segment == null ? "" : segment.getSegmentName(),
                  "docs",
                  leaf.reader().numDocs(),
                  "trees",
                  trees)));
    }
    return segments;
  }
}
