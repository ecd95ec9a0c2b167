import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsfield.i18n import msg
from bsfield.model.findings import Finding
from bsfield.model.point import Source, Spot
from bsfield.rules.exposure.carriers import unmeasured
from bsfield.rules.exposure.point import judge_carriers, with_findings
from tests.model.make import carrier, codes, judged, measured
from tests.rule_sets import RULES

LIMITS = {768: "0.35", 950: "0.45", 1840: "0.9", 2140: "1", 3380: "1"}
DOUBT = Finding("doubt", msg("Doubt"), blocks_pass=True)
NOTE = Finding("note", msg("Note"))


@pytest.mark.parametrize(("mhz", "limit"), LIMITS.items())
def test_equal_to_the_limit_passes_and_a_millionth_more_fails(mhz, limit):
    assert judged(measured(mhz, float(limit))).verdict == "pass"
    assert judged(measured(mhz, float(limit) * 1.000001)).verdict == "fail"


def test_sum_that_equals_the_limit_is_not_failed_by_rounding():
    assert 0.34 + 0.56 > 0.9
    assert judged(measured(1840, 0.34), measured(2140, 0.56)).verdict == "pass"


def test_weak_700_carrier_still_sets_the_limit():
    result = judged(measured(768, 1e-9), measured(3380, 0.36))
    assert (result.verdict, result.limit_mw_cm2) == ("fail", 0.35)
    assert result.band_quotient == pytest.approx(0.36)


@given(st.dictionaries(st.sampled_from(list(LIMITS)), st.integers(1, 40), min_size=1))
def test_verdict_is_that_of_exact_arithmetic(hundredths):
    passes = Fraction(sum(hundredths.values()), 100) <= Fraction(LIMITS[min(hundredths)])
    result = judged(*(measured(mhz, n / 100) for mhz, n in hundredths.items()))
    assert result.verdict == ("pass" if passes else "fail")
    # The regulation's rule is never looser than the quotients.
    assert not passes or max(result.band_quotient, result.icnirp_quotient) <= 1 + 1e-9


@pytest.mark.parametrize("density_mw_cm2", [math.nan, math.inf])
def test_level_that_is_no_number_does_not_pass(density_mw_cm2):
    assert judged(measured(768, 0.01), measured(1840, density_mw_cm2)).verdict != "pass"


@pytest.mark.parametrize(
    ("density_mw_cm2", "verdict", "marked"),
    [(0.35, "pass", False), (0.351, "pass", True), (0.698, "pass", True), (0.699, "fail", False)],
)
def test_3_db_of_equipment_error_doubles_the_limit_and_marks_the_pass(
    density_mw_cm2, verdict, marked
):
    result = judged(measured(768, density_mw_cm2), error_db=3)
    assert (result.verdict, result.on_tolerance, result.limit_mw_cm2) == (verdict, marked, 0.35)


@pytest.mark.parametrize(("density_mw_cm2", "verdict"), [(0.1, "clarify"), (0.4, "fail")])
def test_carrier_not_measured_blocks_a_pass_and_not_a_fail(density_mw_cm2, verdict):
    result = judged(measured(1840, density_mw_cm2), unmeasured(RULES, carrier(768)))
    assert (result.verdict, codes(result.findings)) == (verdict, ["not_covered"])
    assert result.icnirp_quotient is result.fcc_quotient is None


def test_point_with_no_carrier_does_not_pass():
    assert judge_carriers(RULES, Spot(name="P"), Source.READINGS, [], 0.35, 0).verdict == "clarify"


@pytest.mark.parametrize(
    ("on_air", "verdict"), [([], "clarify"), (["C768"], "clarify"), (["C768", "C950"], "pass")]
)
def test_each_carrier_in_the_noise_needs_the_inspectors_word(on_air, verdict):
    weak = [measured(mhz, 0.001, below_noise=True) for mhz in (768, 950)]
    result = judged(*weak, measured(1840, 0.1, below_noise=False), on_air=on_air)
    assert (result.verdict, result.total_mw_cm2) == (verdict, pytest.approx(0.102))


def test_loose_cable_does_not_pass_on_the_inspectors_word():
    weak = [measured(mhz, 1e-9, below_noise=True) for mhz in (768, 950)]
    result = judged(*weak, on_air=["C768", "C950"])
    assert (result.verdict, codes(result.findings)) == ("clarify", ["nothing_above_noise"])


def test_shared_spectrum_adds_only_its_counted_part_and_says_so():
    result = judged(measured(768, 0.3), measured(773, 0.3, counted_mw_cm2=0.04))
    assert (result.verdict, result.total_mw_cm2) == ("pass", pytest.approx(0.34))
    assert codes(result.findings) == ["shared_spectrum"]


@pytest.mark.parametrize(
    ("height_m", "verdict"), [(1.6, "pass"), (None, "pass"), (1.5, "clarify"), (1.7, "clarify")]
)
def test_probe_at_another_height_does_not_pass(height_m, verdict):
    assert judged(measured(768, 0.1), height_m=height_m).verdict == verdict


def test_carrier_outside_the_bands_is_held_to_the_guideline_with_a_note():
    result = judged(measured(1500, 0.75))
    assert (result.verdict, codes(result.findings)) == ("pass", ["guideline_limit"])
    assert judged(measured(1500, 0.751)).verdict == "fail"


def test_one_carrier_over_two_bands_cannot_escape_the_lower_limit():
    result = judged(measured(859, 0.4, width_mhz=202))
    assert result.limit_mw_cm2 > 0.4
    assert (result.verdict, result.has("too_wide")) == ("clarify", True)


@pytest.mark.parametrize(
    ("low_mhz", "high_mhz", "factor_db", "verdict"),
    [
        *((703, 803, 26, "pass"), (2570, 2690, 37, "pass"), (3300, 3800, 40, "pass")),
        *((2700, 3300, 38, "pass"), (2690, 3300, 38, "clarify"), (2110, 3570, None, "pass")),
    ],
)
def test_one_antenna_factor_serves_a_band_and_no_more(low_mhz, high_mhz, factor_db, verdict):
    block = measured((low_mhz + high_mhz) / 2, 0.1, high_mhz - low_mhz, antenna_factor_db=factor_db)
    assert judged(block).verdict == verdict


def test_quotients_weigh_each_carrier_by_its_own_reference_level():
    result = judged(measured(780, 0.039), measured(1840, 0.092), measured(3380, 0.1))
    assert result.band_quotient == pytest.approx(0.039 / 0.35 + 0.092 / 0.9 + 0.1)
    assert result.icnirp_quotient == pytest.approx(0.039 / 0.39 + 0.092 / 0.92 + 0.1)
    assert result.fcc_quotient == pytest.approx(0.039 / 0.52 + 0.092 + 0.1)


def test_doubt_comes_first_is_told_once_and_stays():
    doubted = with_findings(judged(measured(768, 0.1)), [NOTE, DOUBT])
    again = with_findings(doubted, [NOTE])
    assert (again.verdict, codes(again.findings)) == ("clarify", ["doubt", "note"])


def test_doubt_neither_softens_a_fail_nor_leaves_a_pass_on_tolerance():
    assert with_findings(judged(measured(768, 0.4)), [DOUBT]).verdict == "fail"
    assert not with_findings(judged(measured(768, 0.4), error_db=3), [DOUBT]).on_tolerance
