package io.github.rangetree;

import org.apache.lucene.index.Term;
import org.apache.lucene.util.BytesRef;

/**
 * One value of a field among some hits.
 *
 * @param value a {@link BytesRef} for a keyword, and else a {@link Number}
 * @param count the hits that have it
 */
public record TermCount(Object value, int count) {
  /** The value as text. A term that is not UTF-8 is shown in hexadecimal. */
  public String text() {
    return value instanceof BytesRef term ? Term.toString(term) : value.toString();
  }

  @Override
  public String toString() {
    return text() + "=" + count;
  }
}
