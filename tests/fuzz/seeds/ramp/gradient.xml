<qgis_style version="2"><colorramps><colorramp type="gradient" name="a"><Option type="Map">
<Option name="color1" value="0,0,0,255,rgb:0,0,0,1"/><Option name="color2" value="255,255,255,255"/>
<Option name="stops" value="0.25;200,0,0,255,rgb:0.78,0,0,1;rgb;ccw:0.5;0,100,0,255;rgb;ccw"/>
</Option></colorramp></colorramps></qgis_style>
