import pytest

from fpjax.engine.kernels.shapes import SHAPES, exact_shape


@pytest.mark.parametrize("platform", ["cpu", "gpu"])
def test_every_stage_fills_whole_blocks(platform):
    fitted = [shape._replace(width=4, presolve=True) for shape in SHAPES]
    exact = [exact_shape(width, groups=4) for width in range(1, 129)]
    for shape in (own.on(platform) for own in (*SHAPES, *fitted, *exact, SHAPES[0].for_one_row())):
        assert all(shape.rows % lanes == 0 for lanes in (shape.lanes, *shape.full_test_and_split_lanes)), shape
