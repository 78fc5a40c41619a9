/* What an assignment of columns lacks, leaves in doubt or assumes, in words for the user. */
#ifndef REGSUM_IO_COLUMNS_DOUBTS_H
#define REGSUM_IO_COLUMNS_DOUBTS_H

#include "io/columns/assignment.h"

/* Whether nothing is missing, and nothing in doubt. The error gets only the cause. */
bool io_columns_check(const io_columns *columns, io_error *cause);

/* What was assumed, if the user should know; else nothing. */
void io_columns_explain(const io_columns *columns, char *text, size_t size);

#endif
