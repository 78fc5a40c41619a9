#include "methods/task.h"

void rs_task_set_rules(rs_task *task) {
    const rs_problem *problem = &task->problem;
    rs_rules_init(&task->rules, task->series, &task->survey,
                  &(rs_rules_options){.isa = task->isa,
                                      .radial = task->radial,
                                      .tolerance = problem->tolerance,
                                      .sets = 1 + problem->more_sets,
                                      .with_potential = problem->potential,
                                      .with_hessian = problem->hessian,
                                      .with_widths = problem->widths,
                                      .screened = task->screened,
                                      .meter = task->meter});
}

regsum_status rs_task_for_part(const rs_task *whole, const rs_request *request, rs_task *part) {
    const rs_physics *physics = &whole->problem.physics;
    *part = *whole;
    const regsum_status status = rs_survey_request(request, physics, whole->threads, &part->survey);
    part->problem = rs_problem_of(physics, whole->problem.tolerance, request);
    rs_problem_add_survey(&part->problem, &part->survey);
    rs_task_take_arrays(part, request);
    if (status == REGSUM_OK)
        rs_task_set_rules(part);
    return status;
}
