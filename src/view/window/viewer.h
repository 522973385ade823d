/* The viewer (docs/viewer.md).
 *
 *   SDL -> devices -> input -> state -> request ------> worker's thread -> renderer
 *                                |                            |
 *          screen <- overlay <---+---- session <-- messages --+
 */
#pragma once

#include "view/window/session.h"

/* Runs until the user quits. A size of 0 by 0 picks one. */
bool viewer_run(const struct viewer_flags *flags, int width, int height, struct error *error);
