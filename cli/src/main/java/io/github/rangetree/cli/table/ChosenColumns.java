package io.github.rangetree.cli.table;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Rows without the columns that {@code --drop} names, and with the cells of {@code --split} as
 * lists.
 */
final class ChosenColumns implements Rows {
  private static final Pattern GAP = Pattern.compile("[,;|]");
  private static final Pattern WRAPPING = Pattern.compile("^[\\[{]? *['\"]?|['\"]? ?[\\]}]?$");

  private final Rows all;
  private final List<Integer> kept;
  private final Set<Integer> split;

  private ChosenColumns(Rows all, TableOptions options) {
    this.all = all;
    Set<Integer> dropped = positions(options.drop);
    this.kept =
        IntStream.range(0, all.names().size()).filter(i -> !dropped.contains(i)).boxed().toList();
    this.split = positions(options.split);
  }

  static Rows of(Rows all, TableOptions options, List<String> required) {
    if (options.drop.isEmpty() && options.split.isEmpty()) {
      return all;
    }
    ChosenColumns chosen = new ChosenColumns(all, options);
    for (String name : required) {
      if (!chosen.kept.contains(Column.find(all.names(), name))) {
        throw new UserError("column \"%s\" is needed, so --drop cannot leave it out", name);
      }
    }
    return chosen;
  }

  private Set<Integer> positions(List<String> names) {
    return names.stream().map(name -> Column.find(all.names(), name)).collect(Collectors.toSet());
  }

  @Override
  public List<String> names() {
    return kept.stream().map(all.names()::get).toList();
  }

  @Override
  public String layout() {
    return all.layout();
  }

  @Override
  public List<String> notes() {
    return all.notes();
  }

  @Override
  public void forEach(String work, Sink sink) throws IOException {
    all.forEach(work, (cells, line) -> sink.accept(choose(cells), line));
  }

  private Row choose(Row cells) {
    Row chosen = Row.empty(kept.size());
    for (int i = 0; i < kept.size(); i++) {
      boolean list = split.contains(kept.get(i));
      for (String value : cells.values(kept.get(i))) {
        for (String part : list ? GAP.split(value, -1) : new String[] {value}) {
          chosen.add(i, list ? WRAPPING.matcher(Column.trim(part)).replaceAll("") : part);
        }
      }
    }
    return chosen;
  }
}
