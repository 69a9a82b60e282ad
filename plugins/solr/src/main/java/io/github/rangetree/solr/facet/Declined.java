package io.github.rangetree.solr.facet;

/** Says that a part of a request is Solr's to answer, or to refuse. */
final class Declined extends Exception {
  private static final long serialVersionUID = 1;

  Declined() {
    super(null, null, false, false);
  }

  static void unless(boolean served) throws Declined {
    if (!served) {
      throw new Declined();
    }
  }
}
