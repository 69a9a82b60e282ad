package io.github.rangetree.internal.tree;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.Bits;

/** A layered range tree, read in place. Safe for many threads. */
public final class RangeTree {
  

  private final TreeHeader header;
  
  private final Shape root;
  private final RankSpace[] ranks;
  private final Cursors cursors;

  /** Opens a tree over its two files, which the caller closes. Reads nothing. */
  public RangeTree(TreeHeader header, IndexInput index, IndexInput docs) {
    this.header = header;
    
    this.ranks = new RankSpace[header.dimensions().size()];
    Arrays.setAll(ranks, dim -> new RankSpace(header.dimensions().get(dim), header.size()));
    this.root = Shape.of(header.layout(), header.size(), ranks.length, header.measures());
    this.cursors = new Cursors(() -> new Cursor(index, docs, header.layout(), ranks.length, height()));
  }

  /** The number of points. */
  public int size() {
    return header.size();
  }

  /** The number of levels, the leaves included. */
  public int height() {
    int height = 1;
    for (Shape shape = root; shape instanceof Shape.Node node; shape = node.full().subtree()) {
      height++;
    }
    return height;
  }

  /** The extremes and counts of a dimension's keys. */
  public RankSpace.Summary summary(int dim) {
    return ranks[dim].summary();
  }

  /**
   * Turns inclusive bounds into ranks: the only searches of a query.
   *
   * @param bounded one bit for each dimension that has bounds; the others take every point, with a
   *     key or without
   */
  public RankBox locate(int bounded, long[] min, long[] max) throws IOException {
    RankBox box = new RankBox(ranks.length, size());
    Cursor cursor = cursors.acquire();
    for (int rest = bounded; rest != 0; rest &= rest - 1) {
      int dim = Integer.numberOfTrailingZeros(rest);
      ranks[dim].findPage(cursor.lookups[2 * dim], min[dim], false, cursor.rankBuffers);
      ranks[dim].findPage(cursor.lookups[2 * dim + 1], max[dim], true, cursor.rankBuffers);
    }
    cursor.indexAhead.load();
    for (int rest = bounded; rest != 0; rest &= rest - 1) {
      int dim = Integer.numberOfTrailingZeros(rest);
      RankSpace.findBlock(cursor.lookups[2 * dim], cursor.rankBuffers);
      RankSpace.findBlock(cursor.lookups[2 * dim + 1], cursor.rankBuffers);
    }
    cursor.indexAhead.load();
    for (int rest = bounded; rest != 0; rest &= rest - 1) {
      int dim = Integer.numberOfTrailingZeros(rest);
      box.from[dim] = RankSpace.findRank(cursor.lookups[2 * dim], cursor.rankBuffers);
      box.to[dim] = RankSpace.findRank(cursor.lookups[2 * dim + 1], cursor.rankBuffers);
    }
    cursors.release(cursor);
    return box;
  }

  /** The number of points whose key in {@code dim} is missing or below {@code key}. */
  public int rankOf(int dim, long key) throws IOException {
    long[] bounds = new long[ranks.length];
    bounds[dim] = key;
    return locate(1 << dim, bounds, bounds).from[dim];
  }

  /** The key at a rank of {@code dim}, past those of the missing keys. */
  public long keyAt(int dim, int rank) throws IOException {
    Cursor cursor = cursors.acquire();
    long key = ranks[dim].keyAt(rank, cursor.rankBuffers);
    cursors.release(cursor);
    return key;
  }

  /** Counts the points in a box, without reading a doc id or allocating. */
  public int count(RankBox box) throws IOException {
    Cursor cursor = cursors.acquire();
    cursor.counter.count = 0;
    cursor.descent.run(root, header.rootOffset(), box, cursor.counter);
    int count = cursor.counter.count;
    cursors.release(cursor);
    return count;
  }

  /** Counts the live points in a box. */
  public int count(RankBox box, Deletions deletions) throws IOException {
    Cursor cursor = cursors.acquire();
    LiveCount count = new LiveCount(cursors, deletions, cursor);
    cursor.descent.run(root, header.rootOffset(), box, count);
    cursors.release(cursor);
    return count.finish();
  }

  /** Starts to learn which of this tree's points are live. */
  public Deletions deletions(Bits live) {
    return new Deletions(root, live);
  }

  /** Finds the points in a box. */
  public Selection select(RankBox box) throws IOException {
    Selection selection = new Selection(cursors);
    Cursor cursor = cursors.acquire();
    cursor.descent.run(root, header.rootOffset(), box, selection.visitor);
    cursors.release(cursor);
    return selection;
  }

  /**
   * Adds a measure's stored totals within a box to {@code total}, and returns the points that they
   * leave out.
   */
  public Selection sum(RankBox box, int measure, Total total) throws IOException {
    Selection rest = new Selection(cursors);
    Cursor cursor = cursors.acquire();
    cursor.descent.run(
        root, header.rootOffset(), box, new Summing(cursor.index, measure, total, rest.visitor));
    cursors.release(cursor);
    return rest;
  }

  /** The part of a box whose keys in one dimension lie from {@code min} to {@code max}. */
  public RankBox cut(RankBox box, int dim, long min, long max) throws IOException {
    long[] lows = new long[ranks.length];
    long[] highs = new long[ranks.length];
    lows[dim] = min;
    highs[dim] = max;
    RankBox strip = locate(1 << dim, lows, highs);
    return box.cut(dim, strip.from[dim], strip.to[dim]);
  }

  /** The points that a box would hold if the dimensions were independent. */
  public double expectedPoints(RankBox box) {
    double points = size();
    for (int dim = 0; dim < ranks.length && points > 0; dim++) {
      points *= (double) box.width(dim) / size();
    }
    return points;
  }

  /** Roughly the nanoseconds that the descent for a box takes. */
  public double expectedWork(RankBox box) {
    return box.isEmpty() ? 0 : DescentCost.of(root, box);
  }

  
}
