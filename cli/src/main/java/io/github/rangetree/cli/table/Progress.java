package io.github.rangetree.cli.table;

import java.util.Locale;

/** A bar on standard error, drawn only on a terminal and only for work that lasts. */
public final class Progress implements AutoCloseable {
  /** The launcher script knows whether standard error is a terminal; Java does not. */
  @SuppressWarnings("SystemConsoleNull")
  private static final boolean TERMINAL =
      Boolean.parseBoolean(
          System.getProperty("rangetree.terminal", "" + (System.console() != null)));

  private static final int WIDTH = 30;

  private final String label;
  private long nextDraw = System.nanoTime() + 500_000_000;
  private boolean drawn;

  /** Starts a piece of work. */
  public Progress(String label) {
    this.label = label;
  }

  /** Shows the share that is done. */
  public void show(double share) {
    if (TERMINAL && System.nanoTime() - nextDraw > 0) {
      nextDraw = System.nanoTime() + 100_000_000;
      drawn = true;
      int done = (int) (WIDTH * Math.min(1, share));
      System.err.printf(
          Locale.ROOT,
          "\r%s [%s%s] %3.0f%%",
          label,
          "#".repeat(done),
          " ".repeat(WIDTH - done),
          100 * share);
    }
  }

  @Override
  public void close() {
    if (drawn) {
      System.err.print("\r" + " ".repeat(label.length() + WIDTH + 8) + "\r");
    }
  }
}
