"""Frames that only the names, the ids or a comment tell apart."""

import numpy as np
import pytest
from files_support import assert_refused, assert_says, echo, numbers


def x_of(text, options=""):
    return numbers(echo("-", options, text))[:, 0].tolist()


def table(header, *tags):
    return f"{header},x,y,z,m\n" + "".join(f"{tag},{j},0,0,1\n" for j, tag in enumerate(tags))


@pytest.mark.parametrize(
    "text",
    [
        table(
            "name,date (JD)", "Sun,2451545.0", "Earth,2451545.0", "Sun,2451546.5", "Earth,2451546.5"
        ),
        table(
            "planet,epoch",
            "Mars,2024-01-01",
            "Venus,2024-01-01",
            "Mars,2024-02-01",
            "Venus,2024-02-01",
        ),
        table("name,jd", "comet,1", "Sun,1", "Sun,2", "probe,2"),
        table("id,output", "7,1", "3,1", "7,2", "3,2"),
        table("id", 2**63 + 1, 2**63 + 2, 2**63 + 1, 2**63 + 2),
        "# x y z m\n0 0 0 1\n1 0 0 1\n#  x y z m\n2 0 0 1\n3 0 0 1\n",
    ],
)
def test_the_same_particles_again_are_another_frame(text):
    assert_refused(echo("-", stdin=text), "frames", "--frame")
    assert x_of(text, "--frame 0") == [0, 1]
    assert x_of(text, "--frame -1") == [2, 3]
    assert x_of(text, "--frame all") == [0, 1, 2, 3]


def test_frames_sorted_by_particle():
    text = table("name,jd", "Sun,1", "Sun,2", "Earth,1", "Earth,2")
    assert x_of(text, "--frame 1") == [1, 3]


def test_a_structured_array_has_frames_too():
    bodies = np.zeros(4, [("name", "U8"), ("jd", "f8"), ("pos", "f8", 3)])
    bodies["name"], bodies["jd"] = ["Sun", "Earth"] * 2, [1, 1, 2, 2]
    bodies["pos"][:, 0] = range(4)
    np.save("bodies.npy", bodies)
    assert_refused(echo("bodies.npy"), "'jd'", "2 frames")
    assert numbers(echo("bodies.npy", "--frame 1"))[:, 0].tolist() == [2, 3]


@pytest.mark.parametrize(
    "text",
    [
        table("id,age", "1,5", "2,5", "3,6", "4,6"),
        table("id", 2**63, 2**63 + 1, 2**63 + 2, 2**63 + 3),
        table("name,radius", "Na,1.1", "Cl,1.8", "Cl,1.8", "Na,1.1"),
        table("class,age", "star,1.5", "gas,2.5", "star,3.5", "gas,4.5"),
        table("class,flag", "star,0", "gas,0", "star,0", "gas,1"),
        "# x y z m\n0 0 0 1\n1 0 0 1\n# the disc\n2 0 0 1\n3 0 0 1\n# x y z m\n",
    ],
)
def test_one_cloud_stays_whole(text):
    assert x_of(text) == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        table("name", "Na", "Cl", "Na", "Cl"),
        table("atom,mol_id", "O,1", "H,1", "O,2", "H,2"),
    ],
)
def test_what_may_be_molecules_is_joined_with_a_note(text):
    assert x_of(text) == [0, 1, 2, 3]
    assert_says(echo("-", stdin=text), "there may be 2 frames")
    assert x_of(text, "--frame 1") == [2, 3]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0 5 5\n1 6 6\n# z y x\n", "--columns x,y,z"),
        ("0 5 5\n# z y x\n1 6 6\n# z y x\n", "--columns x,y,z"),
        ("2\n\nH 0 5 5\nH 1 6 6\n# x y z\n", ""),
        ("x y z\n0 5 5\n1 6 6\n# z y x m\n", ""),
    ],
)
def test_a_comment_below_the_data_is_no_header(text, options):
    assert x_of(text, options) == [0, 1]
