package io.github.rangetree;

import io.github.rangetree.internal.text.Dialect;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Has a {@link BoxQueryParser} read queries as people type them. Beyond the classic syntax:
 *
 * <ul>
 *   <li>{@code price:>10}, {@code price <= 10}, {@code make != saab} and {@code price:-3};
 *   <li>AND binds before OR, and a negation needs nothing beside it;
 *   <li>AND, OR, NOT and TO in any case;
 *   <li>a month such as {@code 2020-01}, and on a field of dates a year, stands for the whole of
 *       it.
 * </ul>
 *
 * <p>A {@code ParseException} then points at the place and shows what to type. Instances are
 * immutable.
 */
public final class FriendlySyntax {
  private final Dialect dialect;

  /** With no field of dates, and no notes. */
  public FriendlySyntax() {
    this(new Dialect(Set.of(), false, List.of(), UnaryOperator.identity(), note -> {}));
  }

  private FriendlySyntax(Dialect dialect) {
    this.dialect = dialect;
  }

  /** Names the fields of milliseconds since the epoch, on which four digits are a year. */
  public FriendlySyntax withDates(Collection<String> fields) {
    return new FriendlySyntax(
        new Dialect(
            Set.copyOf(fields),
            dialect.wholeDays(),
            dialect.names(),
            dialect.fields(),
            dialect.notes()));
  }

  /** Whether a day stands for the whole of it. By default it means its first millisecond. */
  public FriendlySyntax withWholeDays(boolean whole) {
    return new FriendlySyntax(
        new Dialect(dialect.dates(), whole, dialect.names(), dialect.fields(), dialect.notes()));
  }

  /**
   * Lets queries name fields in other ways.
   *
   * @param names those that need no quotes or escapes, whatever spaces and punctuation they have
   * @param fields gives the field for each name in a query; what it throws reaches the caller
   */
  public FriendlySyntax withNames(Collection<String> names, UnaryOperator<String> fields) {
    List<String> longestFirst =
        names.stream()
            .filter(name -> !name.isEmpty())
            .sorted(Comparator.comparing(String::length).reversed())
            .toList();
    return new FriendlySyntax(
        new Dialect(dialect.dates(), dialect.wholeDays(), longestFirst, fields, dialect.notes()));
  }

  /** Reports what is valid and probably not meant, such as an inverted range, a sentence each. */
  public FriendlySyntax withNotes(Consumer<String> notes) {
    return new FriendlySyntax(
        new Dialect(
            dialect.dates(), dialect.wholeDays(), dialect.names(), dialect.fields(), notes));
  }

  Dialect dialect() {
    return dialect;
  }
}
