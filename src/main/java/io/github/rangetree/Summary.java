package io.github.rangetree;

import io.github.rangetree.internal.tree.Total;
import io.github.rangetree.internal.value.Keys;
import java.math.BigInteger;
import java.util.Optional;
import org.apache.lucene.util.NumericUtils;

/** The count, sum and extremes of a field's values among some hits. */
public final class Summary {
  private final Dimension field;
  private final Total total;

  Summary(Dimension field, Total total) {
    this.field = field;
    this.total = total;
  }

  /** The number of values. */
  public long count() {
    return total.count();
  }

  /** The sum: compensated for floats and doubles, and rounded once for whole numbers. */
  public double sum() {
    if (Keys.isPlace(field)) {
      return total.exactSum().doubleValue() * Keys.degrees(field);
    }
    return Keys.isFloating(field.encoding()) ? total.sum() : exactSum().doubleValue();
  }

  /**
   * The exact sum of a field of whole numbers, even beyond the range of a long. {@link
   * BigInteger#longValueExact} reports such an overflow.
   *
   * @throws IllegalStateException if the field holds floats, doubles or places
   */
  public BigInteger exactSum() {
    if (Keys.isFloating(field.encoding()) || Keys.isPlace(field)) {
      throw new IllegalStateException(field + " has no exact sum; use sum()");
    }
    return field.encoding() == Dimension.Encoding.UNSIGNED_LONG
        ? total.exactSum().add(Keys.UNSIGNED_OFFSET.multiply(BigInteger.valueOf(count())))
        : total.exactSum();
  }

  /** The mean, which is finite if all values are; NaN without values. */
  public double mean() {
    return Keys.isFloating(field.encoding()) ? total.mean() : sum() / count();
  }

  /** The least value. */
  public Optional<Number> min() {
    return value(total.min());
  }

  /** The greatest value. NaN counts as greater than infinity. */
  public Optional<Number> max() {
    return value(total.max());
  }

  private Optional<Number> value(long wide) {
    if (count() == 0) {
      return Optional.empty();
    }
    Dimension.Encoding encoding = field.encoding();
    long key =
        Keys.isFloating(encoding)
            ? Keys.ofFloating(encoding, NumericUtils.sortableLongToDouble(wide))
            : wide;
    return Optional.of(Keys.toNumber(field, key));
  }

  @Override
  public String toString() {
    return field + ": count " + count() + ", sum " + sum();
  }
}
