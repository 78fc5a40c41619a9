/* What tells one kind of machine from another. Cheap, thread-safe, and without hwloc. */
#ifndef REGSUM_MACHINE_IDENTITY_H
#define REGSUM_MACHINE_IDENTITY_H

typedef struct {
    char cpu[96];  /* the model, in printable ASCII */
    char isas[64]; /* the variant table's instruction sets that it runs: "portable avx2" */
    int cpus;      /* rs_allowed_cpus() */
} rs_identity;

rs_identity rs_identity_here(void);

#endif
