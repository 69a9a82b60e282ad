package io.github.rangetree.cli.table;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;

/** The lines of a text file, which may be gzipped or standard input. */
public final class TextLines {
  private static final int MAX_LINE = 1 << 20;

  private TextLines() {}

  /** All lines, trimmed, in any of the encodings that a table may have. */
  public static List<String> all(Path file) throws IOException {
    List<String> lines = new ArrayList<>();
    try (Source source = new Source(file)) {
      source.chooseEncoding(null);
      read(source, (line, number) -> lines.add(Column.trim(line)));
    }
    return lines;
  }

  /**
   * Streams a log with its line numbers. One bad line must not lose it all, so a byte that is not
   * UTF-8 becomes U+FFFD, as does all after the first million characters.
   */
  public static void forEach(Path file, ObjLongConsumer<String> sink) throws IOException {
    try (Source source = new Source(file)) {
      source.chooseEncoding(StandardCharsets.UTF_8);
      source.replaceBadBytes();
      read(source, sink);
    }
  }

  private static void read(Source source, ObjLongConsumer<String> sink) {
    long number = 1;
    try (Source.Text text = source.open("Reading")) {
      StringBuilder line = new StringBuilder();
      char[] chars = new char[8192];
      char last = 0;
      for (int count = text.read(chars); count >= 0; count = text.read(chars)) {
        text.rowEnded();
        for (int i = 0; i < count; last = chars[i++]) {
          char c = chars[i];
          if (c == '\r' || (c == '\n' && last != '\r')) {
            sink.accept(line.toString(), number++);
            line.setLength(0);
          } else if (c != '\n' && line.length() <= MAX_LINE) {
            line.append(line.length() < MAX_LINE ? c : '\uFFFD');
          }
        }
      }
      sink.accept(line.toString(), number);
    } catch (IOException failure) {
      throw source.unreadable(failure, number);
    }
  }
}
