import pytest

from facloc.figures.charts.search import improved_otherwise
from facloc.model.result import Result, Step


@pytest.mark.parametrize(("first", "shown"), [(101.0, True), (100 + 1e-12, False), (None, False)])
def test_a_search_is_charted_only_if_its_plan_got_visibly_better(first, shown):
    blank = Step._make([None] * len(Step._fields))._replace(seconds=0.1)
    trace = (blank._replace(best=first), blank._replace(best=100.0))
    assert improved_otherwise(Result.model_construct(cost=100.0, trace=trace)) is shown
