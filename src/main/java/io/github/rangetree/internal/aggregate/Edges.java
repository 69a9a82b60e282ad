package io.github.rangetree.internal.aggregate;

import io.github.rangetree.Dimension;
import io.github.rangetree.internal.codec.Keys;
import io.github.rangetree.internal.search.Range;
import io.github.rangetree.internal.tree.Total;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalUnit;
import java.util.ArrayList;
import java.util.List;

/** The edges of regular buckets that span the values of the hits. */
public final class Edges {
  private Edges() {}

  /** Refuses too many buckets, before any is counted. */
  public static void checkLimit(long buckets, int limit) {
    if (buckets > limit) {
      throw new IllegalArgumentException(
          "more than " + limit + " buckets; make them wider, or narrow the query");
    }
  }

  /** Whether one number is less than another, even where doubles cannot tell them apart. */
  public static boolean ascend(Number first, Number second) {
    return first.doubleValue() < second.doubleValue()
        || (first.doubleValue() == second.doubleValue()
            && Double.isFinite(first.doubleValue())
            && Range.exact(first).compareTo(Range.exact(second)) < 0);
  }

  /** Multiples of a step. */
  public static List<Number> multiples(Scope scope, Dimension field, BigDecimal step, int limit)
      throws IOException {
    Dimension.Encoding encoding = field.encoding();
    Range finite =
        Range.between(field, Double.NEGATIVE_INFINITY, false, Double.POSITIVE_INFINITY, false);
    Total span = Totals.extremes(scope, field, finite.min(), finite.max());
    if (span.count() == 0) {
      return List.of();
    }
    BigDecimal least = new BigDecimal(Keys.toNumber(encoding, span.min()).toString());
    BigDecimal edge = least.divide(step, 0, RoundingMode.FLOOR).multiply(step);
    // Negative zero lies below the edge at zero.
    if (Range.between(field, edge, true, null, true).min() > span.min()) {
      edge = edge.subtract(step);
    }
    List<Number> edges = new ArrayList<>(List.of(plain(edge)));
    // Edges are rounded to the field's type as bounds are, so compare them as keys.
    for (Range beyond = finite; beyond.min() <= span.max() && beyond.min() <= beyond.max(); ) {
      checkLimit(edges.size(), limit);
      edge = edge.add(step);
      edges.add(plain(edge));
      beyond = Range.between(field, edge, true, null, true);
    }
    return edges;
  }

  /** A Long where that is exact, or else a Double where that reads the same. */
  private static Number plain(BigDecimal number) {
    if (BigDecimal.valueOf(number.longValue()).compareTo(number) == 0) {
      return number.longValue();
    }
    double rough = number.doubleValue();
    return Math.abs(rough) < 1e15 && BigDecimal.valueOf(rough).compareTo(number) == 0
        ? (Number) rough
        : number;
  }

  /** The starts of calendar units, in milliseconds since the epoch. */
  public static List<Number> calendar(
      Scope scope, Dimension field, TemporalUnit unit, ZoneId zone, int limit) throws IOException {
    if (field.encoding() != Dimension.Encoding.LONG) {
      throw new IllegalArgumentException(
          "calendar buckets need a long field of milliseconds, got " + field);
    }
    Total span = Totals.extremes(scope, field, Long.MIN_VALUE, Long.MAX_VALUE);
    if (span.count() == 0) {
      return List.of();
    }
    ZonedDateTime edge = start(Instant.ofEpochMilli(span.min()).atZone(zone), unit);
    List<Number> edges = new ArrayList<>(List.of(millis(edge)));
    while (!edge.toInstant().isAfter(Instant.ofEpochMilli(span.max()))) {
      checkLimit(edges.size(), limit);
      // A change of the clocks can move the start of a unit off its usual time.
      ZonedDateTime next = edge.plus(1, unit);
      edge = start(next, unit).isAfter(edge) ? start(next, unit) : next;
      edges.add(millis(edge));
    }
    return edges;
  }

  private static Number millis(ZonedDateTime time) {
    return plain(BigDecimal.valueOf(time.toEpochSecond()).movePointRight(3));
  }

  private static ZonedDateTime start(ZonedDateTime time, TemporalUnit unit) {
    if (unit.isTimeBased()) {
      ZonedDateTime whole = time.truncatedTo(unit);
      return whole.isAfter(time) ? whole.minus(1, unit) : whole;
    }
    LocalDate day = time.toLocalDate();
    if (unit.equals(ChronoUnit.WEEKS)) {
      day = day.with(ChronoField.DAY_OF_WEEK, 1);
    } else if (unit.equals(ChronoUnit.MONTHS)) {
      day = day.withDayOfMonth(1);
    } else if (unit.equals(IsoFields.QUARTER_YEARS)) {
      day = day.with(IsoFields.DAY_OF_QUARTER, 1);
    } else if (unit.equals(ChronoUnit.YEARS)) {
      day = day.withDayOfYear(1);
    }
    return day.atStartOfDay(time.getZone());
  }
}
