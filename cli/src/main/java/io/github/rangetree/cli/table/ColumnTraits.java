package io.github.rangetree.cli.table;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What reading a column as numbers or dates takes away from its cells, or assumes of them. */
final class ColumnTraits {
  /** Phone numbers and ids that are also numbers. */
  private static final Pattern CODE = Pattern.compile("\\+\\d[\\d ]{6,}|\\d+[eE]\\d+");

  private String unit = "";
  private boolean accountants;
  private boolean shortYears;
  private boolean central;
  private @Nullable CellAt bare;
  private @Nullable CellAt code;
  private @Nullable CellAt hiddenYear;

  /** Returns false for a number whose unit differs from an earlier one's. */
  boolean seeNumber(String cell, long line) {
    Amount amount = null;
    if (Amount.mayBe(cell)) {
      amount = Amount.of(cell);
      code = code == null && CODE.matcher(cell).matches() ? new CellAt(cell, line) : code;
    }
    accountants |= amount != null && amount.accountants();
    if (amount == null || amount.unit().isEmpty()) {
      bare = bare == null && !cell.matches("[0.,]+") ? new CellAt(cell, line) : bare;
      return true;
    }
    unit = unit.isEmpty() ? amount.unit() : unit;
    return unit.equals(amount.unit());
  }

  void seeDate(String cell, long line) {
    central |= cell.contains("CST");
    if (hiddenYear == null && Dates.hasShortYear(cell)) {
      shortYears = true;
      hiddenYear = Dates.hidesItsYear(cell) ? new CellAt(cell, line) : null;
    }
  }

  /** The first date whose year may be at either end. */
  @Nullable CellAt hiddenYear() {
    return hiddenYear;
  }

  /** A few words on each trait. */
  List<String> words(int firstYear) {
    List<String> words = new ArrayList<>();
    if (!unit.isEmpty()) {
      words.add("in " + unit);
    }
    if (accountants) {
      words.add("(1) and 1- as negative");
    }
    if (central) {
      words.add("CST as America's, UTC-6");
    }
    if (shortYears) {
      words.add(
          "years from "
              + firstYear
              + " to "
              + (firstYear + 99)
              + " unless --first-year says otherwise");
    }
    return words;
  }

  /** Notes on cells that may not be the numbers that they are read as. */
  List<String> doubts(String column, boolean required) {
    List<String> doubts = new ArrayList<>();
    if (code != null && !required) {
      doubts.add("Read as a number, " + code.in(column) + "; --text keeps the column as written");
    }
    if (bare != null && unit.equals("%")) {
      doubts.add(
          "Read as a percentage like the others, "
              + bare.in(column)
              + ", which has no percent sign");
    }
    return doubts;
  }
}
