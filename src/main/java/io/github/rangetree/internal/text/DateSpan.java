package io.github.rangetree.internal.text;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The milliseconds that a date in a query stands for.
 *
 * @param first the earliest
 * @param last the latest
 */
record DateSpan(long first, long last) {
  private static final Pattern YEAR = Pattern.compile("\\d{4}");
  private static final Pattern MONTH = Pattern.compile("\\d{4}-\\d\\d");
  static final Pattern DAY = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");

  /** A year if {@code years}, a month, a day or a time; null for anything else. */
  static @Nullable DateSpan of(String text, boolean years, boolean wholeDays) {
    if (years && YEAR.matcher(text).matches()) {
      return from(text + "-01-01", ChronoUnit.YEARS);
    }
    if (MONTH.matcher(text).matches()) {
      return from(text + "-01", ChronoUnit.MONTHS);
    }
    if (text.indexOf('-', 1) < 0) {
      return null;
    }
    return from(
        text.replace(' ', 'T'),
        wholeDays && DAY.matcher(text).matches() ? ChronoUnit.DAYS : ChronoUnit.MILLIS);
  }

  private static @Nullable DateSpan from(String start, ChronoUnit length) {
    OptionalLong first = IsoDates.parse(start);
    // The last day that a long can count does not end within it.
    if (first.isEmpty() || first.getAsLong() > Long.MAX_VALUE - length.getDuration().toMillis()) {
      return null;
    }
    OffsetDateTime next =
        Instant.ofEpochMilli(first.getAsLong()).atOffset(ZoneOffset.UTC).plus(1, length);
    return new DateSpan(first.getAsLong(), next.toInstant().minusMillis(1).toEpochMilli());
  }
}
