import pytest
from hypothesis import given
from hypothesis import strategies as st

from facloc import InputError, Scenario, load_case
from facloc.model.links import from_query, to_query
from facloc.model.scenario import CHOICES, public_name, settled

SETTINGS = load_case().settings


@pytest.mark.parametrize(
    ("name", "text"),
    [("capture", "abc"), ("capture", "0"), ("capture", "1.5"), ("freight", "-1"), ("sea", "nan"), ("freight", "inf"),
     ("chains", "1.5"), ("method", "magic"), ("max-plants", "0"), ("demand", "Toluca"), ("demand", "Toluca:-101")],
)  # fmt: skip
def test_a_bad_value_is_named_with_its_field(name, text):
    with pytest.raises(InputError, match=f"{name} cannot be “{text}”"):
        from_query({name: [text]})


def test_a_link_leaves_out_defaults_and_the_cases_own_values():
    assert to_query(Scenario(capture=0.1, freight=2, sea=3, seed=0), SETTINGS) == {"freight": ["2"], "sea": ["3"]}


def test_parameters_of_other_tools_are_passed_over():
    assert from_query({"utm_source": ["mail"], "capture": ["0.2"]}) == Scenario(capture=0.2)


@given(
    st.builds(
        Scenario,
        capture=st.none() | st.floats(0.001, 1),
        freight=st.none() | st.floats(0, 1e6),
        max_plants=st.none() | st.integers(1, 500),
        single_source=st.booleans(),
        open=st.lists(st.text(min_size=1), max_size=3),
        demand=st.dictionaries(st.text(), st.floats(-100, 500), max_size=3),
    )
)
def test_a_link_gives_back_its_scenario(scenario):
    assert settled(from_query(to_query(scenario, SETTINGS)), SETTINGS) == settled(scenario, SETTINGS)


@given(st.dictionaries(st.sampled_from([public_name(field) for field in CHOICES]), st.lists(st.text(), min_size=1)))
def test_any_link_gives_a_scenario_or_our_own_error(query):
    try:
        assert isinstance(from_query(query), Scenario)
    except InputError as error:
        assert any(name in str(error) for name in query)
