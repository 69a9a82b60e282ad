package io.github.rangetree.cli.output;

import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/** Lines over two logarithmic axes. */
public final class LogChart {
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#666666");
  private static final int WIDTH = 720;
  private static final int HEIGHT = 360;
  private static final int LEFT = 70;
  private static final int RIGHT = 540;
  private static final int TOP = 40;
  private static final int BOTTOM = 305;

  /** From one power of ten to another, laid over some pixels. */
  private record Scale(int low, int high, int start, int end) {
    static Scale of(DoubleStream values, int start, int end) {
      DoubleSummaryStatistics span = values.map(Math::log10).summaryStatistics();
      int low = span.getCount() == 0 ? 0 : (int) Math.floor(span.getMin() + 1e-9);
      return new Scale(low, Math.max(low + 1, (int) Math.ceil(span.getMax() - 1e-9)), start, end);
    }

    double pixel(double value) {
      return start + (Math.log10(value) - low) / (high - low) * (end - start);
    }
  }

  private final String title;
  private final String across;
  private final String up;
  private final Map<String, SortedMap<Double, Double>> lines = new LinkedHashMap<>();
  private final StringBuilder svg = new StringBuilder();

  /** Takes the title and the names of the axes. */
  public LogChart(String title, String across, String up) {
    this.title = title;
    this.across = across;
    this.up = up;
  }

  /** Adds a point to a line. One that a logarithmic axis cannot show is left out. */
  public void add(String line, double x, double y) {
    if (x > 0 && y > 0) {
      lines.computeIfAbsent(line, name -> new TreeMap<>()).put(x, y);
    }
  }

  /** Text that stays text in XML and HTML. */
  public static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replaceAll("\\p{Cc}", " ");
  }

  /** The chart as one element. */
  public String toSvg() {
    Scale x =
        Scale.of(
            lines.values().stream().flatMap(line -> line.keySet().stream()).mapToDouble(v -> v),
            LEFT,
            RIGHT);
    Scale y =
        Scale.of(
            lines.values().stream().flatMap(line -> line.values().stream()).mapToDouble(v -> v),
            BOTTOM,
            TOP);
    svg.setLength(0);
    draw(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' width='%1$d' role='img' font-family='sans-serif' font-size='13'>",
        WIDTH, HEIGHT);
    draw("<title>%s</title><rect width='100%%' height='100%%' fill='white'/>", escape(title));
    draw("<text x='%d' y='22' font-size='15' font-weight='bold'>%s</text>", LEFT, escape(title));
    drawAxes(x, y);
    int index = 0;
    for (Map.Entry<String, SortedMap<Double, Double>> line : lines.entrySet()) {
      String colour = COLOURS.get(index % COLOURS.size());
      StringJoiner points = new StringJoiner(" ");
      line.getValue()
          .forEach(
              (a, b) -> {
                points.add(String.format(Locale.ROOT, "%.1f,%.1f", x.pixel(a), y.pixel(b)));
                draw(
                    "<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'/>",
                    x.pixel(a), y.pixel(b), colour);
              });
      draw("<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>", points, colour);
      int row = TOP + 10 + 22 * index++;
      draw("<circle cx='%d' cy='%d' r='5' fill='%s'/>", RIGHT + 22, row, colour);
      draw("<text x='%d' y='%d'>%s</text>", RIGHT + 33, row + 4, escape(line.getKey()));
    }
    return svg + "</svg>\n";
  }

  private void drawAxes(Scale x, Scale y) {
    for (int power = x.low; power <= x.high; power++) {
      double at = x.pixel(Math.pow(10, power));
      draw("<path d='M%.1f %dV%d' stroke='#ddd'/>", at, TOP, BOTTOM);
      draw("<text x='%.1f' y='%d' text-anchor='middle'>%s</text>", at, BOTTOM + 18, label(power));
    }
    for (int power = y.low; power <= y.high; power++) {
      double at = y.pixel(Math.pow(10, power));
      draw("<path d='M%d %.1fH%d' stroke='#ddd'/>", LEFT, at, RIGHT);
      draw("<text x='%d' y='%.1f' text-anchor='end'>%s</text>", LEFT - 6, at + 4, label(power));
    }
    draw(
        "<text x='%d' y='%d' text-anchor='middle'>%s</text>",
        (LEFT + RIGHT) / 2, HEIGHT - 12, escape(across));
    draw(
        "<text transform='translate(16 %d) rotate(-90)' text-anchor='middle'>%s</text>",
        (TOP + BOTTOM) / 2, escape(up));
  }

  private static String label(int power) {
    int thousands = Math.max(0, Math.min(3, power / 3));
    return BigDecimal.ONE.scaleByPowerOfTen(power - 3 * thousands).toPlainString()
        + List.of("", "K", "M", "G").get(thousands);
  }

  @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a new dependency
  private void draw(String format, Object... arguments) {
    svg.append(String.format(Locale.ROOT, format, arguments)).append('\n');
  }
}
