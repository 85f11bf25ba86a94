import pytest

from sipsim import InputError
from sipsim.streams import Programs

LP, QP = Programs(), Programs(quadratic=True)


@pytest.mark.parametrize(
    ("kind", "spec", "cause"),
    [
        (LP, {"minimise": [1], "quadratic": [[1]]}, "not linear"),
        (QP, {"minimise": [0, 0], "quadratic": [[1, 2], [2, 1]]}, "not convex"),
        (
            QP,
            {"minimise": [0, 0], "quadratic": [[10**20, 2 * 10**20], [2 * 10**20, 4 * 10**20 - 1]]},
            "not convex",
        ),
        (QP, {"maximise": [0], "quadratic": [[1]]}, "not convex"),
        (QP, {"minimise": [0, 0], "quadratic": [[1, 2], [0, 9]]}, "quadratic: not symmetric"),
        (LP, {"minimise": [1, 2], "subject_to": [[1, "<=", 3]]}, r"subject_to\[0\]: expected 2 coefficients"),
        (LP, {"minimise": [1], "subject_to": [[1, "<", 3]]}, "unknown choice '<'"),
        (LP, {"minimise": [1], "bounds": []}, "for each of 1 variables"),
        (LP, {"generate": "lp", "variables": 10**12}, "at most"),
    ],
)
def test_bad_programs_are_refused_by_name(kind, spec, cause):
    with pytest.raises(InputError, match=cause):
        kind.load(spec)


def test_a_singular_quadratic_term_is_convex():
    assert len(QP.load({"minimise": [0, 0], "quadratic": [[1, 2], [2, 4]]}).curvature) == 3
