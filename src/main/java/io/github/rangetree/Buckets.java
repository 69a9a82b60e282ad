package io.github.rangetree;

import io.github.rangetree.internal.aggregate.Edges;
import io.github.rangetree.internal.aggregate.Scope;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalUnit;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How to divide a field's values into at most 65,536 buckets. Each includes its start and not its
 * end.
 */
public final class Buckets {
  static final int LIMIT = 1 << 16;

  private static final List<TemporalUnit> UNITS =
      List.of(
          ChronoUnit.MINUTES,
          ChronoUnit.HOURS,
          ChronoUnit.DAYS,
          ChronoUnit.WEEKS,
          ChronoUnit.MONTHS,
          IsoFields.QUARTER_YEARS,
          ChronoUnit.YEARS);

  private interface Rule {
    List<Interval> intervals(Scope scope, Dimension field) throws IOException;
  }

  private final Rule rule;

  private Buckets(Rule rule) {
    this.rule = rule;
  }

  /**
   * Buckets that start at the multiples of a width, from the least finite value among the hits to
   * the greatest.
   *
   * @throws IllegalArgumentException unless the width is positive and finite
   */
  public static Buckets ofWidth(Number width) {
    if (!(width.doubleValue() > 0 && Double.isFinite(width.doubleValue()))) {
      throw new IllegalArgumentException(
          "a bucket's width must be positive and finite, got " + width);
    }
    // By its text, so that three times 0.1 is 0.3.
    BigDecimal step = new BigDecimal(width.toString());
    return new Buckets((scope, field) -> between(Edges.multiples(scope, field, step, LIMIT)));
  }

  /**
   * The buckets between neighbouring edges.
   *
   * @throws IllegalArgumentException unless there are two or more, in ascending order
   */
  public static Buckets ofEdges(Number... edges) {
    boolean ascending = edges.length >= 2;
    for (int i = 1; i < edges.length; i++) {
      ascending &= Edges.ascend(edges[i - 1], edges[i]);
    }
    if (!ascending) {
      throw new IllegalArgumentException("buckets need two or more edges in ascending order");
    }
    return ofRanges(between(List.of(edges)));
  }

  /** Range facets: any intervals, which may overlap. */
  public static Buckets ofRanges(List<Interval> intervals) {
    Edges.checkLimit(intervals.size(), LIMIT);
    List<Interval> fixed = List.copyOf(intervals);
    return new Buckets((scope, field) -> fixed);
  }

  /**
   * Calendar buckets for a field of milliseconds since the epoch, from the least value among the
   * hits to the greatest. A minute or hour starts whenever the zone's clocks show a whole one, or
   * are set into another one. A day or longer unit starts once, when they first reach it.
   *
   * @param unit minutes, hours, days, weeks (from Monday), months, {@link IsoFields#QUARTER_YEARS}
   *     or years
   */
  public static Buckets ofCalendar(TemporalUnit unit, ZoneId zone) {
    if (!UNITS.contains(unit)) {
      throw new IllegalArgumentException("a calendar unit is one of " + UNITS + ", got " + unit);
    }
    return new Buckets((scope, field) -> between(Edges.calendar(scope, field, unit, zone, LIMIT)));
  }

  private static List<Interval> between(List<Number> edges) {
    return IntStream.range(1, edges.size())
        .mapToObj(i -> new Interval(edges.get(i - 1), edges.get(i)))
        .toList();
  }

  List<Interval> intervals(Scope scope, Dimension field) throws IOException {
    scope.check(field);
    return rule.intervals(scope, field);
  }
}
