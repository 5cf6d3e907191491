import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from fpjax.runs.ranking import Ranking

scores = st.lists(st.none() | st.integers(0, 5), min_size=1, max_size=40)


@given(scores, st.integers(1, 10), st.none() | st.integers(1, 12))
def test_ranking_in_pieces_is_a_stable_sort_with_nulls_last(scores, length, count):
    table = pa.table({"score": pa.array(scores, pa.int8()), "row": [str(row) for row in range(len(scores))]})
    ranking = Ranking([("score", "descending")], count)
    ranking.add_all(table[start : start + length] for start in range(0, len(table), length))
    expected = sorted(table.to_pylist(), key=lambda row: 1 if row["score"] is None else -row["score"])
    assert ranking.table().to_pylist() == expected[:count]
