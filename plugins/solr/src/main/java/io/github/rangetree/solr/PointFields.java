package io.github.rangetree.solr;

import io.github.rangetree.Dimension;
import org.apache.solr.schema.IndexSchema;
import org.apache.solr.schema.PointField;
import org.apache.solr.schema.SchemaField;

/** Solr's point fields as dimensions. */
final class PointFields {
  private PointFields() {}

  static SchemaField find(IndexSchema schema, String name) {
    SchemaField field = schema.getFieldOrNull(name);
    if (field == null) {
      throw new IllegalArgumentException("field \"" + name + "\" is not in the schema");
    }
    if (!(field.getType() instanceof PointField)) {
      throw new IllegalArgumentException(
          "field \"" + name + "\" is not a pint, plong, pfloat, pdouble or pdate; leave it out");
    }
    return field;
  }

  static Dimension dimension(SchemaField field) {
    String name = field.getName();
    return switch (field.getType().getNumberType()) {
      case INTEGER -> Dimension.ofInt(name);
      case LONG, DATE -> Dimension.ofLong(name);
      case FLOAT -> field.multiValued() ? Dimension.ofFloat(name) : Dimension.ofRawFloat(name);
      case DOUBLE -> field.multiValued() ? Dimension.ofDouble(name) : Dimension.ofRawDouble(name);
    };
  }
}
