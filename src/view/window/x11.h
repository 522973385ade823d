/* What SDL leaves undone on X11. Xlib is loaded as SDL loads it, so Wayland runs without. */
#pragma once

/* X11 counts windows in pixels however dense they are. Its desktops announce their scale as
 * Xft.dpi, which SDL 2 does not pass on. */
double x11_scale(void);

/* SDL wakes its event loop over a second connection. On a busy server, the last such event can
 * arrive after the window has gone, and Xlib would then end the program with an error. Call this
 * before SDL starts. */
void x11_forgive_late_events(void);
