/* Telling the 2D blobs that stand for a vortex sheet from those that stand alone. */
#ifndef REGSUM_DYNAMICS_SHEETS_H
#define REGSUM_DYNAMICS_SHEETS_H

#include "dynamics/curves.h"

/* Sheets are labelled 1, 2, ..., with a minus sign if the last blob links to the first. */
#define RS_ON_NO_SHEET 0

static inline bool rs_sheet_is_closed(double label) {
    return label < 0;
}

/* Labels each blob; curves->label is not read. A sheet is 8 or more consecutive blobs, none a
 * tracer, along a smooth curve. Some must be within eps of the next, or they are point vortices. */
void rs_sheets_find(const rs_curves *curves, const double *circulation, double *label);

#endif
