{# The parts of QGIS 3.22's XML that the project and the stored styles share. #}

{% macro options(values) %}
<Option type="Map">
  {% for name, value in values.items() %}
  <Option name="{{ name }}" type="QString" value="{{ value }}"/>
  {% endfor %}
</Option>
{% endmacro %}

{% macro size_by_mw() %}
<data_defined_properties><Option type="Map">
  <Option name="type" type="QString" value="collection"/>
  <Option name="properties" type="Map"><Option name="size" type="Map">
    <Option name="active" type="bool" value="true"/>
    <Option name="type" type="int" value="2"/>
    <Option name="field" type="QString" value="mw"/>
    <Option name="transformer" type="Map">
      <Option name="t" type="int" value="1"/>
      <Option name="d" type="Map">
        <Option name="scaleType" type="int" value="3"/>
        {% for name, value in dict(minValue=4, maxValue=9, minSize=0.9, maxSize=8, nullSize=2, exponent=2).items() %}
        <Option name="{{ name }}" type="double" value="{{ value }}"/>
        {% endfor %}
      </Option>
    </Option>
  </Option></Option>
</Option></data_defined_properties>
{% endmacro %}

{% macro symbol(name, style, colour) %}
{% set kind = dict(Point="marker", Line="line", Polygon="fill")[style.geometry] %}
<symbol name="{{ name }}" type="{{ kind }}" alpha="{{ style.opacity }}" clip_to_extent="1">
  {% if style.fading %}
  <data_defined_properties><Option type="Map">
    <Option name="type" type="QString" value="collection"/>
    <Option name="properties" type="Map"><Option name="alpha" type="Map">
      <Option name="active" type="bool" value="true"/>
      <Option name="type" type="int" value="3"/>
      <Option name="expression" type="QString" value="{{ style.opacity }} * {{ style.fading }}"/>
    </Option></Option>
  </Option></data_defined_properties>
  {% endif %}
  <layer class="Simple{{ kind|capitalize }}" enabled="1" pass="0" locked="0">
    {% if style.symbol == "circle" %}
    {{ options(dict(name="circle", color=colour|rgba(225), size=2.4, scale_method="diameter",
                    outline_color="#202020"|rgba(70), outline_width=0.1)) }}
    {{ size_by_mw() }}
    {% elif style.symbol == "cross" %}
    {{ options(dict(name="cross2", color=colour|rgba, size=1.3, outline_color=colour|rgba, outline_width=0.25)) }}
    {% elif style.symbol == "line" %}
    {{ options(dict(line_color=colour|rgba, line_width=0.2)) }}
    {% elif style.symbol == "outline" %}
    {{ options(dict(style="solid", color=colour|rgba(14), outline_color=colour|rgba(190), outline_width=0.2)) }}
    {% else %}
    {{ options(dict(style="solid", color=colour|rgba, outline_style="no")) }}
    {% endif %}
  </layer>
</symbol>
{% endmacro %}

{% macro renderer(style) %}
{% if style.classes %}
<renderer-v2 type="graduatedSymbol" attr="{{ style.field }}" graduatedMethod="GraduatedColor" enableorderby="{{ style.is_events|int }}">
  <ranges>
    {% for class in style.classes %}
    <range symbol="{{ loop.index0 }}" lower="{{ class.lower }}" upper="{{ class.upper }}" label="{{ class.label }}" render="true"/>
    {% endfor %}
  </ranges>
  <symbols>
    {% for class in style.classes %}{{ symbol(loop.index0, style, class.colour) }}{% endfor %}
  </symbols>
  {% if style.is_events %}
  <source-symbol>{{ symbol(0, style, "#a8b0b8") }}</source-symbol>
  <orderby><orderByClause asc="1" nullsFirst="1">"mw"</orderByClause></orderby>
  <data-defined-size-legend type="separated" title="Mw">
    <classes>{% for mw in (4, 5, 6, 7, 8) %}<class size="{{ mw }}" label="{{ mw }}"/>{% endfor %}</classes>
    {{ symbol("source", style, "#a8b0b8") }}
  </data-defined-size-legend>
  {% endif %}
</renderer-v2>
{% elif style.categories %}
<renderer-v2 type="categorizedSymbol" attr="{{ style.field }}" enableorderby="1">
  <categories>
    {% for value, label, _ in style.categories %}
    <category symbol="{{ loop.index0 }}" value="{{ value }}" label="{{ label }}" render="true"/>
    {% endfor %}
  </categories>
  <symbols>
    {% for _, _, colour in style.categories %}{{ symbol(loop.index0, style, colour) }}{% endfor %}
  </symbols>
  <orderby><orderByClause asc="1" nullsFirst="1">"mw"</orderByClause></orderby>
</renderer-v2>
{% else %}
<renderer-v2 type="singleSymbol"><symbols>{{ symbol(0, style, style.colour) }}</symbols></renderer-v2>
{% endif %}
{% endmacro %}

{% macro layer_style(style) %}
{{ renderer(style) }}
{% if style.label %}
<labeling type="simple"><settings calloutType="simple">
  <text-style fieldName="{{ style.label }}" isExpression="0" fontSize="8" fontSizeUnit="Point" fontWeight="50"
              fontFamily="Sans Serif" textColor="{{ '#1f3547'|rgba }}" textOpacity="1">
    <text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" bufferColor="{{ '#ffffff'|rgba }}" bufferOpacity="0.85"/>
  </text-style>
  {% if style.symbol == "line" %}
  {# On the line, and only once the map is zoomed in. #}
  <placement placement="2" placementFlags="1" repeatDistance="150" repeatDistanceUnits="MM" priority="3" layerType="LineGeometry"/>
  <rendering drawLabels="1" scaleVisibility="1" scaleMin="0" scaleMax="20000000"/>
  {% else %}
  {# Placement 8 is outside the polygon, which leaves the earthquakes in view. #}
  <placement placement="8" polygonPlacementFlags="3" dist="2" distUnits="MM" priority="5" layerType="PolygonGeometry"/>
  <rendering drawLabels="1" labelPerPart="0" obstacle="1" obstacleType="0" obstacleFactor="1"/>
  <callout type="simple">{{ options(dict(enabled=1, anchorPoint="point_on_exterior")) }}</callout>
  {% endif %}
</settings></labeling>
{% endif %}
{% if style.is_events %}
<temporal enabled="1" mode="4" startExpression="{{ utc_time }}" endExpression="{{ utc_time }} + to_interval('1 second')"/>
<previewExpression>"event_id"</previewExpression>
{% endif %}
<mapTip>{{ style.map_tip }}</mapTip>
{% endmacro %}
