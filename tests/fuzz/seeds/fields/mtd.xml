<?xml version="1.0"?><n1:a><b unit="deg">38.4</b><c band_id="3">-1000</c></n1:a>
