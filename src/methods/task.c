#include "methods/task.h"

void rs_task_set_rules(rs_task *task, rs_radial radial, const rs_screened_series screened[2],
                       rs_meter *meter) {
    const rs_problem *problem = &task->problem;
    rs_rules_init(&task->rules, task->series, &task->survey,
                  &(rs_rules_options){.isa = task->isa,
                                      .radial = radial,
                                      .tolerance = problem->tolerance,
                                      .sets = 1 + problem->more_sets,
                                      .with_potential = problem->potential,
                                      .with_hessian = problem->hessian,
                                      .with_widths = problem->widths,
                                      .screened = screened,
                                      .meter = meter});
}
