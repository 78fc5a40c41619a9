/* A cloud whose core is far smaller than its box, as when one point has strayed.
 *
 * One tree would spend its levels on the empty space between, and could run out of them. So the
 * core and the outliers are summed apart, each in units of its own, and a third sum joins the two.
 */
#ifndef REGSUM_METHODS_TREE_OUTLIERS_H
#define REGSUM_METHODS_TREE_OUTLIERS_H

#include "methods/task.h"

/* rs_tree_sum for the whole task if it has no outliers, or else for each of its parts. */
regsum_status rs_tree_sum_by_scales(const rs_task *task);

#endif
