#include "kernels/summary.h"
#include "support/sums.h"
#include "tiles/sort.h"

static rs_box box_of(const rs_record *records, size_t count, rs_tile_range range) {
    rs_box box = rs_box_empty(3);
    for (size_t i = range.begin * RS_TILE; i < range.end * RS_TILE && i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            rs_box_include(&box, axis, records[i].x[axis], records[i].x[axis]);
    return box;
}

static void assert_split(const rs_record *records, size_t count, rs_tile_range range) {
    if (range.end - range.begin < 2)
        return;
    const rs_box whole = box_of(records, count, range);
    const int axis = rs_box_longest_axis(&whole);
    const rs_tile_range lower = rs_tile_range_half(range, 0), upper = rs_tile_range_half(range, 1);
    assert_at_most(box_of(records, count, lower).high[axis],
                   box_of(records, count, upper).low[axis]);
    assert_split(records, count, lower);
    assert_split(records, count, upper);
}

static void every_range_is_split_along_its_longest_axis(void **state) {
    (void)state;
    enum { COUNT = 9001 };
    static rs_record records[COUNT], threaded[COUNT];
    for (int dim = 1; dim <= 3; dim++)
        for (int kind = 0; kind < RS_CLOUD_KINDS; kind++) {
            rs_cloud cloud = cloud_of(kind, dim, COUNT, 1);
            rs_records_fill(cloud.x, COUNT, dim, 1, records);
            rs_records_sort(records, COUNT, dim, 1);
            assert_split(records, COUNT, (rs_tile_range){0, rs_tiles_for(COUNT)});

            bool seen[COUNT] = {false};
            for (size_t i = 0; i < COUNT; i++) {
                assert_false(seen[records[i].index]);
                seen[records[i].index] = true;
                assert_memory_equal(records[i].x, &cloud.x[records[i].index * dim],
                                    dim * sizeof(double));
            }
            rs_records_fill(cloud.x, COUNT, dim, 5, threaded);
            rs_records_sort(threaded, COUNT, dim, 5);
            assert_memory_equal(records, threaded, sizeof records);
            rs_cloud_destroy(&cloud);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_range_is_split_along_its_longest_axis)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
