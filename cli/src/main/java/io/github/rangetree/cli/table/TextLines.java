package io.github.rangetree.cli.table;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;

/** The lines of a text file, which may be gzipped or standard input. */
public final class TextLines {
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
   * Streams a log with its line numbers. One bad byte must not lose it all, so it becomes U+FFFD.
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
    try (Source.Text text = source.open("Reading");
        BufferedReader lines = new BufferedReader(text)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        text.rowEnded();
        sink.accept(line, number++);
      }
    } catch (IOException failure) {
      throw source.unreadable(failure, number);
    }
  }
}
