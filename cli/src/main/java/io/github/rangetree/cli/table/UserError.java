package io.github.rangetree.cli.table;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A mistake that the user can mend. It is shown as its message alone. */
public final class UserError extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Takes a {@link String#format} pattern. */
  @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a new dependency
  public UserError(String format, @Nullable Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments));
  }
}
