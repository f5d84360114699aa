{% from "qgis_macros.xml" import layer_style %}
<qgis version="3.22.0" labelsEnabled="{{ 1 if style.label else 0 }}">
{{ layer_style(style) }}
</qgis>
