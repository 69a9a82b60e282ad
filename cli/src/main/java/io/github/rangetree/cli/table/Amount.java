package io.github.rangetree.cli.table;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number without what a spreadsheet's format puts around it.
 *
 * @param number the digits, with a minus in front if it is negative
 * @param unit the currency or percent sign, or empty
 * @param accountants whether parentheses or a minus at the end made it negative
 */
record Amount(String number, String unit, boolean accountants) {
  private static final String CURRENCY =
      "(?:US|[ACRS]|AU|CA|HK|NZ)?\\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR";
  private static final Pattern DRESSED =
      Pattern.compile(
          "(?<lead>[-+\u2212(])?\\h*+(?<before>"
              + CURRENCY
              + ")?\\h*+(?<inner>[-+\u2212(])?\\h*+(?<digits>[.,]?\\d(?:[\\d.,'\u2019\\h]*\\d)?)\\h*+(?<close>[-\u2212)])?\\h*+(?<after>%|"
              + CURRENCY
              + ")?\\h*+(?<last>[-\u2212)])?");

  /** Null unless the cell is digits with at most one unit and one sign. */
  static @Nullable Amount of(String cell) {
    Matcher parts = DRESSED.matcher(cell);
    if (!parts.matches() || (parts.group("before") != null && parts.group("after") != null)) {
      return null;
    }
    String front = joined(parts, "lead", "inner");
    String back = joined(parts, "close", "last");
    boolean accountants =
        (front.equals("(") && back.equals(")")) || (front.isEmpty() && back.equals("-"));
    if (!accountants && !(back.isEmpty() && front.matches("[-+]?"))) {
      return null;
    }
    return new Amount(
        (accountants ? "-" : front) + parts.group("digits"),
        joined(parts, "before", "after"),
        accountants);
  }

  private static String joined(Matcher parts, String one, String other) {
    return (Objects.requireNonNullElse(parts.group(one), "")
            + Objects.requireNonNullElse(parts.group(other), ""))
        .replace('\u2212', '-');
  }

  /** Whether a cell that is some number may have a unit or an accountant's sign. */
  static boolean mayBe(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if ((c < '0' || c > '9') && c != '.' && c != ',' && (c != '-' || i > 0)) {
        return true;
      }
    }
    return false;
  }
}
