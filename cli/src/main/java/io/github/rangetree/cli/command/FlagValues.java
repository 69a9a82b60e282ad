package io.github.rangetree.cli.command;

import io.github.rangetree.cli.table.UserError;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of flags. A refusal shows one that works. */
final class FlagValues {
  private static final Pattern DURATION =
      Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|m|h|d|w)");
  private static final Map<String, Long> MILLIS =
      Map.of(
          "ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L, "w", 604_800_000L);
  private static final Pattern SIZE =
      Pattern.compile("(?i)(\\d{1,12}(?:\\.\\d{1,9})?) ?(%|[kmgt]b?|b)");

  private FlagValues() {}

  static ZoneId zone(String text) {
    try {
      return ZoneId.of(
          ZoneId.getAvailableZoneIds().stream()
              .filter(text::equalsIgnoreCase)
              .findAny()
              .orElse(text));
    } catch (DateTimeException unknown) {
      // An abbreviation may name several zones, so it only gives a hint.
      String city = "/" + text.replace(' ', '_').toLowerCase(Locale.ROOT);
      String like =
          ZoneId.getAvailableZoneIds().stream()
              .sorted()
              .filter(zone -> zone.toLowerCase(Locale.ROOT).endsWith(city))
              .findFirst()
              .orElse(
                  ZoneId.SHORT_IDS.getOrDefault(
                      text.toUpperCase(Locale.ROOT).replace("DT", "ST"), "Europe/Berlin"));
      throw new TypeConversionException(
          "\""
              + text
              + "\" is no zone; write a region like "
              + like
              + ", or an offset like +01:00");
    }
  }

  static Charset charset(String text) {
    try {
      return Charset.forName(text);
    } catch (IllegalArgumentException unknown) {
      throw new TypeConversionException(
          "\"" + text + "\" is no encoding; write one like UTF-8, UTF-16LE or windows-1251");
    }
  }

  /** Whether a bucket's width has a unit of time. */
  static boolean isDuration(String text) {
    return DURATION.matcher(text).matches();
  }

  /** A number, or a duration in milliseconds. */
  static BigDecimal width(String text) {
    Matcher duration = DURATION.matcher(text);
    if (duration.matches()) {
      return new BigDecimal(duration.group(1))
          .multiply(BigDecimal.valueOf(MILLIS.getOrDefault(duration.group(2), 1L)));
    }
    try {
      return new BigDecimal(text);
    } catch (NumberFormatException neither) {
      throw new UserError(
          "\"%s\" is no width; write a number like 0.5, a time like 15m, 6h, 1d or 2w, or use --calendar month",
          text);
    }
  }

  /** The bytes of a budget, given those of the index. */
  static DoubleUnaryOperator budget(String text) {
    Matcher size = SIZE.matcher(text);
    if (!size.matches()) {
      throw new UserError(
          "\"%s\" is no budget; write a share of the index like 30%%, or a size like 500MB or 2GB",
          text);
    }
    double number = Double.parseDouble(size.group(1));
    int power = "bkmgt".indexOf(Character.toLowerCase(size.group(2).charAt(0)));
    return index -> power < 0 ? index * number / 100 : number * Math.pow(1000, power);
  }
}
