package io.github.rangetree.solr;

import io.github.rangetree.BoxQuery;
import io.github.rangetree.SegmentPlan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.solr.client.solrj.SolrResponse;
import org.apache.solr.common.util.NamedList;
import org.apache.solr.common.util.SimpleOrderedMap;
import org.apache.solr.handler.component.ResponseBuilder;
import org.apache.solr.handler.component.ShardRequest;
import org.apache.solr.handler.component.ShardResponse;

/** Writes the {@code rangetree} section of the debug output. */
final class Explanation {
  private static final String SECTION = "rangetree";
  private static final String ANSWERED = "answered by trees";

  /** Solr asks shards for no debug output while they search, so this asks for ours. */
  private static final String FROM_SHARDS = "rangetree.answered";

  private Explanation() {}

  @SuppressWarnings("unchecked") // only this class writes there
  private static NamedList<Object> child(NamedList<Object> parent, String name) {
    if (parent.get(name) == null) {
      parent.add(name, new SimpleOrderedMap<>());
    }
    return (NamedList<Object>) parent.get(name);
  }

  private static NamedList<Object> section(ResponseBuilder search) {
    if (search.getDebugInfo() == null) {
      search.setDebugInfo(new SimpleOrderedMap<>());
    }
    return child(search.getDebugInfo(), SECTION);
  }

  /** Adds each box, with the route of each segment. */
  static void boxes(ResponseBuilder search, List<Query> fused) throws IOException {
    Set<BoxQuery> boxes = new LinkedHashSet<>();
    QueryVisitor finder =
        new QueryVisitor() {
          @Override
          public void visitLeaf(Query leaf) {
            if (leaf instanceof BoxQuery box) {
              boxes.add(box);
            }
          }

          @Override
          public QueryVisitor getSubVisitor(BooleanClause.Occur occur, Query parent) {
            visitLeaf(parent);
            return this;
          }
        };
    fused.forEach(query -> query.visit(finder));
    NamedList<Object> described = child(section(search), search.req.getCore().getName());
    for (BoxQuery box : boxes) {
      Map<String, Integer> segments = new TreeMap<>();
      for (LeafReaderContext leaf : search.req.getSearcher().getIndexReader().leaves()) {
        SegmentPlan plan = box.plan(leaf.reader());
        segments.merge(plan.route() + ": " + plan.reason(), 1, Integer::sum);
      }
      described.add(
          box.toString(),
          segments.entrySet().stream()
              .map(entry -> entry.getValue() + " segments " + entry.getKey())
              .collect(Collectors.joining("; ")));
    }
  }

  /** Adds the parts that this core's trees answered, or sends them to the coordinator. */
  static void answered(ResponseBuilder search, List<String> parts) {
    String core = search.req.getCore().getName();
    if (search.req.getParams().get(FROM_SHARDS) != null) {
      search.rsp.add(FROM_SHARDS, Map.of(core, parts));
    } else if (search.isDebugQuery()) {
      add(search, core, parts);
    }
  }

  static void ask(ResponseBuilder search, ShardRequest request) {
    if (search.isDebugQuery()) {
      request.params.set(FROM_SHARDS, true);
    }
  }

  static void gather(ResponseBuilder search, ShardRequest request) {
    for (ShardResponse shard : request.responses) {
      SolrResponse response = shard.getSolrResponse();
      NamedList<Object> values = response == null ? null : response.getResponse();
      if (values != null && values.get(FROM_SHARDS) instanceof Map<?, ?> byCore) {
        byCore.forEach((core, parts) -> add(search, core.toString(), (List<?>) parts));
      }
    }
  }

  private static void add(ResponseBuilder search, String core, List<?> parts) {
    NamedList<Object> byCore = child(section(search), ANSWERED);
    Set<Object> all = new LinkedHashSet<>();
    if (byCore.remove(core) instanceof List<?> earlier) {
      all.addAll(earlier);
    }
    all.addAll(parts);
    byCore.add(core, new ArrayList<>(all));
  }
}
