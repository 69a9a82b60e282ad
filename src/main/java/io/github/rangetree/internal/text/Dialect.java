package io.github.rangetree.internal.text;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * The settings of the friendly grammar.
 *
 * @param dates the fields of milliseconds since the epoch
 * @param wholeDays whether a day stands for the whole of it
 * @param names the names that need no escapes, longest first
 * @param fields the field for a name
 * @param notes hears what is probably not meant
 */
public record Dialect(
    Set<String> dates,
    boolean wholeDays,
    List<String> names,
    UnaryOperator<String> fields,
    Consumer<String> notes) {}
