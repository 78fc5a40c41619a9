/* What a file says of its box and its time, and what the user should be told of that. */
#ifndef REGSUM_IO_COLUMNS_SETTING_H
#define REGSUM_IO_COLUMNS_SETTING_H

#include "io/particles.h"

/* Keeps of `all` what also holds for one more frame. */
void io_setting_join(io_setting *all, const io_setting *frame);

/* What a sum with this layout would leave out of account, and what to do about it; or nothing. */
void io_setting_explain(const io_setting *setting, const io_layout *layout, char *text,
                        size_t size);

#endif
