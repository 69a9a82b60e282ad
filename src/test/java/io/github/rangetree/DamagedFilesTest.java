package io.github.rangetree;

import static io.github.rangetree.Fixtures.XY;
import static io.github.rangetree.Fixtures.config;
import static io.github.rangetree.Fixtures.line;
import static io.github.rangetree.Fixtures.point;
import static io.github.rangetree.Fixtures.tinyNodes;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CheckIndex;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexFormatTooNewException;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamagedFilesTest {
  private static String file(Directory directory, String extension) throws IOException {
    return Arrays.stream(directory.listAll())
        .filter(f -> f.endsWith(extension))
        .findAny()
        .orElseThrow();
  }

  private static byte[] read(Directory directory, String name) throws IOException {
    try (IndexInput in = directory.openInput(name, IOContext.DEFAULT)) {
      byte[] bytes = new byte[(int) in.length()];
      in.readBytes(bytes, 0, bytes.length);
      return bytes;
    }
  }

  private static void replace(Directory directory, String name, byte[] bytes, boolean addFooter)
      throws IOException {
    directory.deleteFile(name);
    try (IndexOutput out = directory.createOutput(name, IOContext.DEFAULT)) {
      out.writeBytes(bytes, bytes.length);
      if (addFooter) {
        CodecUtil.writeFooter(out);
      }
    }
  }

  private static void openAndCheck(Directory directory) throws IOException {
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      reader.leaves().get(0).reader().checkIntegrity();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {".rtm", ".rti", ".rtd"})
  void everyAlteredByteAndEveryTruncationIsCaught(String extension) throws IOException {
    try (Directory directory = line(RangeTreeCodec.wrap(Codec.getDefault(), XY), 70)) {
      String name = file(directory, extension);
      byte[] good = read(directory, name);
      for (int i = 0; i < good.length; i++) {
        byte[] altered = good.clone();
        altered[i] ^= (byte) (1 << (i % 8));
        replace(directory, name, altered, false);
        assertThrows(CorruptIndexException.class, () -> openAndCheck(directory), "byte " + i);
        replace(directory, name, Arrays.copyOf(good, i), false);
        assertThrows(CorruptIndexException.class, () -> DirectoryReader.open(directory));
      }
      replace(directory, name, good, false);
      openAndCheck(directory);
    }
  }

  @Test
  void checkIndexAndMergesNoticeADamagedTree() throws IOException {
    try (Directory directory = line(tinyNodes(XY), 70)) {
      String name = file(directory, ".rti");
      byte[] bytes = read(directory, name);
      bytes[bytes.length / 2]++;
      replace(directory, name, bytes, false);
      try (CheckIndex check = new CheckIndex(directory)) {
        assertFalse(check.checkIndex().clean);
      }
      IndexWriter writer = new IndexWriter(directory, config(tinyNodes(XY)));
      writer.addDocument(point(70, 1, 1));
      assertThrows(CorruptIndexException.class, () -> writer.forceMerge(1));
      writer.rollback();
    }
  }

  @Test
  void aNewerVersionIsRefusedAsSuch() throws IOException {
    try (Directory directory = line(tinyNodes(XY), 10)) {
      String name = file(directory, ".rtm");
      byte[] bytes = read(directory, name);
      bytes[CodecUtil.headerLength("RangeTreeMeta") - 1] = 99;
      replace(directory, name, Arrays.copyOf(bytes, bytes.length - CodecUtil.footerLength()), true);
      Exception refusal =
          assertThrows(IndexFormatTooNewException.class, () -> openAndCheck(directory));
      assertTrue(refusal.getMessage().contains(name) && refusal.getMessage().contains("99"));
    }
  }
}
