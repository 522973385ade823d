<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis><pipe><rasterrenderer><rastershader><colorrampshader colorRampType="INTERPOLATED">
<colorramp type="gradient"><prop k="color1" v="1,2,3,255"/><prop k="color2" v="4,5,6,255"/></colorramp>
<item alpha="255" value="100" label="100" color="#ff0000"/>
<item alpha="51" value="300" label="300" color="#0000ff"/>
</colorrampshader></rastershader></rasterrenderer></pipe></qgis>
