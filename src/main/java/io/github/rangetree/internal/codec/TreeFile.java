package io.github.rangetree.internal.codec;

import java.io.IOException;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;

/** The files that the format adds to a segment, with Lucene's headers and footers. */
enum TreeFile {
  META("rtm", "RangeTreeMeta"),
  INDEX("rti", "RangeTreeIndex"),
  DOCS("rtd", "RangeTreeDocs");

  static final String FORMAT = "RangeTree";
  static final int VERSION_START = 1;

  /** Keywords and places, an order of dimensions for each segment, and the columns of measures. */
  static final int VERSION_REGIONS = 2;

  static final int VERSION_CURRENT = VERSION_REGIONS;

  private final String extension;
  private final String codec;

  TreeFile(String extension, String codec) {
    this.extension = extension;
    this.codec = codec;
  }

  IndexOutput create(SegmentWriteState state) throws IOException {
    String name = name(state.segmentInfo, state.segmentSuffix);
    IndexOutput out = state.directory.createOutput(name, state.context);
    try {
      CodecUtil.writeIndexHeader(
          out, codec, VERSION_CURRENT, state.segmentInfo.getId(), state.segmentSuffix);
      return out;
    } catch (Throwable failure) {
      IOUtils.closeWhileHandlingException(out);
      throw failure;
    }
  }

  IndexInput open(SegmentReadState state) throws IOException {
    return state.directory.openInput(name(state.segmentInfo, state.segmentSuffix), state.context);
  }

  /** Checks the header and returns the format version. */
  int readHeader(IndexInput in, SegmentReadState state) throws IOException {
    try {
      return CodecUtil.checkIndexHeader(
          in,
          codec,
          VERSION_START,
          VERSION_CURRENT,
          state.segmentInfo.getId(),
          state.segmentSuffix);
    } catch (IOException failure) {
      // A damaged header can look like another version; the checksum tells them apart.
      CodecUtil.checksumEntireFile(in);
      throw failure;
    }
  }

  private String name(SegmentInfo segment, String suffix) {
    return IndexFileNames.segmentFileName(segment.name, suffix, extension);
  }
}
