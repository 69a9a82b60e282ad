package io.github.rangetree.solr;

import io.github.rangetree.RangeTreeMergePolicy;
import org.apache.lucene.index.MergePolicy;
import org.apache.solr.core.SolrResourceLoader;
import org.apache.solr.index.MergePolicyFactoryArgs;
import org.apache.solr.index.SortingMergePolicy;
import org.apache.solr.index.WrapperMergePolicyFactory;
import org.apache.solr.schema.IndexSchema;

/**
 * Makes {@code optimize} also rewrite each segment whose trees differ from the codec factory's
 * groups.
 */
public final class RangeTreeMergePolicyFactory extends WrapperMergePolicyFactory {
  /** Called by Solr. */
  public RangeTreeMergePolicyFactory(
      SolrResourceLoader loader, MergePolicyFactoryArgs arguments, IndexSchema schema) {
    super(loader, arguments, schema);
  }

  @Override
  protected MergePolicy getMergePolicyInstance(MergePolicy wrapped) {
    MergePolicy policy =
        new RangeTreeMergePolicy(wrapped, RangeTreeCodecFactory.groups(resourceLoader));
    // Solr takes the index sort from the outermost policy, and only if that is of this class.
    return wrapped instanceof SortingMergePolicy sorting
        ? new SortingMergePolicy(policy, sorting.getSort())
        : policy;
  }
}
