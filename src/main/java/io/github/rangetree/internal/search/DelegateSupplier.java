package io.github.rangetree.internal.search;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Supplier;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.BulkScorer;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** Another weight's scorers, made only when they are asked for. */
final class DelegateSupplier extends LineSupplier {
  private final Weight weight;
  private final LeafReaderContext context;
  private final Supplier<Scorer> empty;
  private boolean opened;
  private @Nullable ScorerSupplier supplier;

  DelegateSupplier(Weight weight, LeafReaderContext context, Supplier<Scorer> empty) {
    this.weight = weight;
    this.context = context;
    this.empty = empty;
  }

  private @Nullable ScorerSupplier supplier() throws IOException {
    if (!opened) {
      opened = true;
      supplier = weight.scorerSupplier(context);
    }
    return supplier;
  }

  @Override
  public Scorer get(long leadCost) throws IOException {
    ScorerSupplier inner = supplier();
    return inner == null ? empty.get() : inner.get(leadCost);
  }

  @Override
  @Nullable BulkScorer bulk() throws IOException {
    return weight.bulkScorer(context);
  }

  @Override
  public long cost() {
    try {
      ScorerSupplier inner = supplier();
      return inner == null ? 0 : inner.cost();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
