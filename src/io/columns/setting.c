#include "io/columns/setting.h"

#include "io/error.h"

static bool is_same_box(const io_box *a, const io_box *b) {
    bool same = a->known == b->known;
    for (int axis = 0; axis < 3; axis++)
        same &= a->length[axis] == b->length[axis] && a->periodic[axis] == b->periodic[axis] &&
                a->tilted[axis] == b->tilted[axis];
    return same;
}

void io_setting_join(io_setting *all, const io_setting *frame) {
    all->has_time &= frame->has_time && frame->time == all->time;
    all->box.varies |= !is_same_box(&all->box, &frame->box);
    all->wrapped |= frame->wrapped;
    if (frame->redshift != 0)
        all->redshift = frame->redshift;
}

static void explain_box(const io_box *box, int dim, char *text, size_t size) {
    bool periodic = false, tilted = false, sized = true;
    for (int axis = 0; axis < dim; axis++) {
        periodic |= box->periodic[axis];
        tilted |= box->periodic[axis] && box->tilted[axis];
        sized &= !box->periodic[axis] || box->length[axis] > 0;
    }
    if (periodic)
        io_append(text, size,
                  "the file's box is periodic, but the sum is in free space (%s; --box none keeps "
                  "this)",
                  tilted                  ? "a tilted box is not offered"
                  : sized && !box->varies ? "--box file takes the box"
                                          : "--box L gives its periods");
}

void io_setting_explain(const io_setting *setting, const io_layout *layout, char *text,
                        size_t size) {
    *text = '\0';
    if (layout->box_is_open)
        explain_box(&setting->box, layout->dim, text, size);
    if (setting->wrapped && layout->box_is_open)
        io_append(text, size,
                  "%sthe image flags are not all 0, and the positions are taken as they were "
                  "wrapped (dump xu yu zu for unwrapped ones)",
                  *text ? "; " : "");
    if (setting->redshift > 0)
        io_append(text, size,
                  "%sthe redshift is %g, but values are taken as stored, with no expansion (if "
                  "they are comoving, convert them to physical ones first)",
                  *text ? "; " : "", setting->redshift);
}
