#include "mpi/ranks.h"

regsum_status rs_ranks_agree(MPI_Comm communicator, regsum_status status) {
    int worst = (int)status;
    MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_INT, MPI_MAX, communicator);
    return worst != REGSUM_OK ? (regsum_status)worst : status;
}

regsum_status rs_ranks_init(rs_rank_group *ranks, MPI_Comm communicator) {
    *ranks = (rs_rank_group){0};
    MPI_Comm_dup(communicator, &ranks->communicator);
    MPI_Comm_set_errhandler(ranks->communicator, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(ranks->communicator, &ranks->rank);
    MPI_Comm_size(ranks->communicator, &ranks->size);
    rs_node_survey(&ranks->node, ranks->communicator);
    ranks->shares = calloc((size_t)ranks->size, sizeof *ranks->shares);
    ranks->last_sends = calloc((size_t)ranks->size, sizeof *ranks->last_sends);
    if (rs_ranks_all(ranks, ranks->shares && ranks->last_sends))
        return REGSUM_OK;
    rs_ranks_free(ranks);
    return REGSUM_ERROR_MEMORY;
}

void rs_ranks_free(rs_rank_group *ranks) {
    MPI_Comm_free(&ranks->communicator);
    free(ranks->shares);
    free(ranks->last_sends);
    for (int i = 0; i < RS_HELD_END; i++)
        free(ranks->memory[i].data);
}

void rs_ranks_count_message(rs_rank_group *ranks, int to, size_t bytes) {
    if (to == ranks->rank || to == MPI_PROC_NULL)
        return;
    ranks->bytes_sent += (double)bytes;
    ranks->messages_sent++;
}

size_t rs_ranks_bytes_held(const rs_rank_group *ranks, const regsum_plan *plan) {
    size_t bytes = (size_t)ranks->size * (sizeof *ranks->shares + sizeof *ranks->last_sends);
    for (int i = 0; i < RS_HELD_END; i++)
        bytes += ranks->memory[i].bytes;
    for (int method = 0; method < RS_MOST_METHODS; method++)
        for (int i = 0; i < RS_METHOD_BUFFERS; i++)
            bytes += plan->memory[method][i].bytes;
    return bytes;
}
