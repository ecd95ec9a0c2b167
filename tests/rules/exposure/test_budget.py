import math

import GTC
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.model.kit import CalibratedItem, SetupUncertainty
from bsfield.rules.exposure.budget import uncertainty_budget
from bsfield.rules.exposure.carriers import unmeasured
from tests.model.make import CERTIFIED, antenna, cable, carrier, kit, measured
from tests.rule_sets import RULES

decibels = st.floats(0.01, 4)
STATED = {
    "analyser": CalibratedItem(**CERTIFIED, uncertainty_db=0.6),
    "antennas": [antenna(uncertainty_db=0.8)],
    "cables": [cable(uncertainty_db=0)],
    "uncertainty": SetupUncertainty(mismatch_db=0, isotropy_db=0, repeatability_db=0),
}


@given(
    st.dictionaries(
        st.sampled_from([768, 950, 1840, 2140, 3380]), st.floats(1e-6, 0.3), min_size=1
    ),
    st.lists(decibels, min_size=8, max_size=8),
)
def test_budget_is_what_gtc_propagates_through_the_sum(densities, stated_db):
    analyser, low, high, lead, pad, mismatch, isotropy, repeatability = stated_db
    own = kit(
        analyser=CalibratedItem(**CERTIFIED, uncertainty_db=analyser),
        antennas=[antenna(high_hz=1e9, uncertainty_db=low), antenna(uncertainty_db=high)],
        cables=[cable(uncertainty_db=lead), cable(20, uncertainty_db=pad)],
        uncertainty=SetupUncertainty(
            mismatch_db=mismatch, isotropy_db=isotropy, repeatability_db=repeatability
        ),
    )
    budget = uncertainty_budget(own, [measured(mhz, s) for mhz, s in densities.items()])

    # An error that carriers share is one and the same uncertain number in each of them.
    shared_db = sum(GTC.ureal(0, certified / 2) for certified in (analyser, lead, pad))
    shared_db += GTC.ureal(0, GTC.type_b.uniform(isotropy))
    low_db, high_db = GTC.ureal(0, low / 2), GTC.ureal(0, high / 2)
    total = 0
    for mhz, density in densities.items():
        own_db = GTC.ureal(0, GTC.type_b.arcsine(mismatch)) + GTC.ureal(0, repeatability)
        total += density * 10 ** ((shared_db + own_db + (low_db if mhz < 1000 else high_db)) / 10)
    standard_db = GTC.uncertainty(10 * GTC.log10(total))
    assert budget.combined_db == pytest.approx(standard_db)
    assert budget.expanded_db == pytest.approx(GTC.rp.k_factor() * standard_db, rel=1e-4)


def test_shared_errors_do_not_average_out_over_carriers():
    carriers = [measured(mhz, 0.01) for mhz in (768, 950, 1840, 2140)]
    budget = uncertainty_budget(kit(**STATED), carriers)
    assert (budget.combined_db, budget.assumed) == (pytest.approx(0.5), False)


def test_kit_with_no_figures_gets_typical_ones_marked_as_assumed():
    budget = uncertainty_budget(kit(), [measured(768, 0.01)])
    assert all(term.assumed for term in budget.terms)
    assert budget.combined_db == pytest.approx(math.hypot(0.75, 0.5, 0.1, 0.354, 0.866, 0.8), 1e-3)


def test_one_missing_figure_marks_its_term_and_the_budget():
    budget = uncertainty_budget(kit(**STATED | {"cables": [cable()]}), [measured(768, 0.01)])
    assert [str(term.name) for term in budget.terms if term.assumed] == ["Cable M"]
    assert budget.assumed


def test_antenna_that_was_not_used_has_no_term():
    spare = kit(**STATED | {"antennas": [*STATED["antennas"], antenna()]})
    assert not uncertainty_budget(spare, [measured(768, 0.01)]).assumed


def test_broadband_total_is_one_signal():
    budget = uncertainty_budget(kit(), [unmeasured(RULES, carrier(mhz)) for mhz in (768, 1840)])
    assert [term.sensitivity for term in budget.terms] == [1] * 6
