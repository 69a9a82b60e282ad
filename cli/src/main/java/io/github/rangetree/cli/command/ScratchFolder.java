package io.github.rangetree.cli.command;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.util.IOUtils;

/** A folder for a command's own indexes, which goes when the command ends or is interrupted. */
final class ScratchFolder implements Closeable {
  final Path path;

  ScratchFolder(Path parent) throws IOException {
    path = Files.createTempDirectory(Files.createDirectories(parent), "rangetree");
    File folder = path.toFile();
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> org.apache.commons.io.FileUtils.deleteQuietly(folder)));
  }

  @Override
  public void close() throws IOException {
    IOUtils.rm(path);
  }
}
