<?xml version="1.0" encoding="UTF-8"?>
<!-- An ordinary schema: the plugin needs only doc values. -->
<schema name="example" version="1.7">
  <uniqueKey>id</uniqueKey>
  <field name="id" type="string" required="true"/>
  <field name="_version_" type="plong" indexed="false" stored="false"/>
  <dynamicField name="*_s" type="string"/>
  <dynamicField name="*_ss" type="string" multiValued="true"/>
  <dynamicField name="*_b" type="boolean"/>
  <dynamicField name="*_p" type="location"/>
  <dynamicField name="*_i" type="pint"/>
  <dynamicField name="*_l" type="plong"/>
  <dynamicField name="*_f" type="pfloat"/>
  <dynamicField name="*_d" type="pdouble"/>
  <dynamicField name="*_dt" type="pdate"/>
  <dynamicField name="*_is" type="pint" multiValued="true"/>
  <dynamicField name="*_ds" type="pdouble" multiValued="true"/>
  <dynamicField name="*_dv" type="pdouble" indexed="false" stored="false"/>

  <fieldType name="string" class="solr.StrField" docValues="true"/>
  <fieldType name="boolean" class="solr.BoolField" docValues="true"/>
  <fieldType name="location" class="solr.LatLonPointSpatialField" docValues="true"/>
  <fieldType name="pint" class="solr.IntPointField" docValues="true"/>
  <fieldType name="plong" class="solr.LongPointField" docValues="true"/>
  <fieldType name="pfloat" class="solr.FloatPointField" docValues="true"/>
  <fieldType name="pdouble" class="solr.DoublePointField" docValues="true"/>
  <fieldType name="pdate" class="solr.DatePointField" docValues="true"/>
</schema>
