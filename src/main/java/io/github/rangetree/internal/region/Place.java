package io.github.rangetree.internal.region;

import java.util.List;

/** Some place of a field has both its halves in range. */
public record Place(Range latitude, Range longitude) implements Region {

  /** The places with a latitude in a range, and a longitude in a range or in either of several. */
  public static Region of(Range latitude, Region longitudes) {
    return longitudes instanceof Range longitude
        ? new Place(latitude, longitude)
        : new Any(longitudes.parts().stream().map(part -> of(latitude, part)).toList());
  }

  @Override
  public List<Region> parts() {
    return List.of(latitude, longitude);
  }

  @Override
  public double boxes() {
    return 1;
  }

  @Override
  public String toString() {
    return "place(" + latitude + " " + longitude + ")";
  }
}
