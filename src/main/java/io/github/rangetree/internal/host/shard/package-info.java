/** Holds what is the same in a shard of OpenSearch or Elasticsearch. */
@NullMarked
package io.github.rangetree.internal.host.shard;

import org.jspecify.annotations.NullMarked;
