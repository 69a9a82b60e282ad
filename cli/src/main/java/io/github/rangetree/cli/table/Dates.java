package io.github.rangetree.cli.table;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The usual spellings of dates and times. A year needs four digits, and a month's name is English.
 */
final class Dates {
  private static final String TIME =
      "(?:(?:[T_]|,? +(?:at )?)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?\\h?(?<half>[AP]M)?\\h?(?:Z|UTC|GMT)?(?<offset>[-+]\\d\\d(?::?\\d\\d)?)?)?";
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
  private static final Pattern YEAR_FIRST =
      date("(?<year>\\d{4})(?<gap>[-/.])(?<month>\\d\\d?)\\k<gap>(?<day>\\d\\d?)");
  private static final Pattern YEAR_LAST =
      date("(?<day>\\d\\d?)(?<gap>[-/.]) ?(?<month>\\d\\d?)\\k<gap> ?(?<year>\\d{4})");
  private static final Pattern MONTH_ALONE = Pattern.compile("\\d{4}-(?:0[1-9]|1[012])");
  private static final List<Pattern> FORMS =
      List.of(
          YEAR_FIRST,
          YEAR_LAST,
          date(
              WEEKDAY
                  + "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[- /](?<month>[a-z]{3,9})\\.?,?[- /](?<year>\\d{4})"),
          date(
              WEEKDAY
                  + "(?<month>[a-z]{3,9})\\.? (?<day>\\d\\d?)(?:st|nd|rd|th)?,? (?<year>\\d{4})"));

  private Dates() {}

  private static Pattern date(String day) {
    return Pattern.compile(day + TIME, Pattern.CASE_INSENSITIVE);
  }

  /** A date or time in ISO 8601, in UTC; null if the cell is none. */
  static @Nullable String toIso(String cell, boolean dayFirst) {
    for (Pattern form : FORMS) {
      Matcher parts = form.matcher(cell);
      if (parts.matches()) {
        try {
          return toIso(parts, !dayFirst && form.equals(YEAR_LAST));
        } catch (DateTimeException impossible) {
          return null;
        }
      }
    }
    return MONTH_ALONE.matcher(cell).matches() ? cell + "-01" : null;
  }

  private static String toIso(Matcher parts, boolean swapped) {
    int day = number(parts, "day");
    int month = month(parts.group("month"));
    LocalDate date =
        LocalDate.of(number(parts, "year"), swapped ? day : month, swapped ? month : day);
    if (parts.group("hour") == null) {
      return date.toString();
    }
    int hour = number(parts, "hour");
    if (parts.group("half") != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (parts.group("half").equalsIgnoreCase("PM") ? 12 : 0);
    }
    int nanos =
        parts.group("fraction") == null
            ? 0
            : Integer.parseInt((parts.group("fraction") + "00000000").substring(0, 9));
    ZoneOffset offset =
        parts.group("offset") == null ? ZoneOffset.UTC : ZoneOffset.of(parts.group("offset"));
    LocalDateTime time =
        date.atTime(hour, number(parts, "minute"), number(parts, "second"), nanos)
            .minusSeconds(offset.getTotalSeconds());
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : time.toString();
  }

  private static int number(Matcher parts, String name) {
    return parts.group(name) == null ? 0 : Integer.parseInt(parts.group(name));
  }

  private static int month(String text) {
    if (Spelling.isDigits(text, 0)) {
      return Integer.parseInt(text);
    }
    return Stream.of(Month.values())
        .filter(month -> month.name().startsWith(text.toUpperCase(Locale.ROOT)))
        .mapToInt(Month::getValue)
        .findAny()
        .orElse(0);
  }
}
