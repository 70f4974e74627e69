"""`anchorage` against closed forms, a boundary-value solution, and peaks that were computed separately."""

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from printed import value_of
from reinforced_soil import Anchorage
from reinforced_soil.core.equations import Used
from reinforced_soil.materials.load_strain import LoadStrain

GRID = {"stiffness": 1200, "delta": 32, "peak_slip": 0.005, "residual_ratio": 0.8, "softening_slip": 0.025}
GRIP = 2 * 30 * np.tan(np.radians(32))


@pytest.mark.parametrize(
    ("length", "stress", "peak"), [(1, 30, 36.22), (3, 30, 98.60), (3, 60, 192.18), (6, 60, 372.19)]
)
def test_the_peak_with_progressive_failure(length, stress, peak):
    grid = Anchorage(**GRID, length=length, normal_stress=stress, phi=38)
    assert grid.peak_force_per_width == pytest.approx(peak, rel=0.003)
    assert 2 * grid.pullout_factor * grid.scale_factor * stress * length == pytest.approx(peak, rel=0.003)
    assert 2 * grid.interaction_coefficient * np.tan(np.radians(38)) * stress * length == pytest.approx(peak, rel=0.003)


@pytest.mark.parametrize("interface", [{}, {"peak_slip": 1e-7}])
def test_a_rigid_plastic_interface(interface):
    pull = np.array([10, 40, 70, 110])
    clamp = pull**2 / (2 * GRIP * 1200) + 0.15 * pull / 1200
    case = {"stiffness": 1200, "delta": 32, "length": 3, "normal_stress": 30, "free_length": 0.15} | interface
    assert Anchorage(**case, clamp_displacement=clamp).force_per_width == pytest.approx(pull, rel=0.005)
    sliding = Anchorage(**case, clamp_displacement=0.5, x=1)
    assert sliding.force_per_width == pytest.approx(2 * GRIP, rel=0.005)
    stretch = ((3 * GRIP) ** 2 - (2 * GRIP) ** 2) / (2 * GRIP * 1200) + 0.15 * 3 * GRIP / 1200
    assert sliding.displacement == pytest.approx(0.5 - stretch, rel=0.005)


@pytest.mark.parametrize("stiffness", [300, 1200, 1e6])
def test_a_linear_interface(stiffness):
    x, k = np.array([0, 0.3, 0.8]), np.sqrt(4 * GRIP / (0.05 * stiffness))
    sheet = Anchorage(
        stiffness=stiffness, delta=32, peak_slip=0.05, length=1, normal_stress=30, clamp_displacement=2e-5, x=x
    )
    assert sheet.displacement == pytest.approx(2e-5 * np.cosh(k * (1 - x)) / np.cosh(k), rel=0.005)
    assert sheet.force_per_width == pytest.approx(2e-5 * stiffness * k * np.sinh(k * (1 - x)) / np.cosh(k), rel=0.005)


def boundary_value_solution(clamp, length, stiffness, limit, x):
    def strain(load):
        return load / (stiffness * (1 - load / limit))

    def slopes(_, state):
        slip, load = state
        r = np.abs(slip) / 0.005
        share = np.where(r < 1, 4 * r / (1 + 3 * r), 0.8 + 0.2 * np.exp(-np.maximum(slip - 0.005, 0) / 0.025))
        return np.array([-strain(load), -GRIP * share * np.sign(slip)])

    nodes = np.linspace(0, length, 100)
    state = np.zeros((2, 100))
    for step in clamp * np.linspace(0.2, 1, 5):
        ends = lambda front, back, step=step: [front[0] + 0.15 * strain(front[1]) - step, back[1]]  # noqa: E731
        solution = solve_bvp(slopes, ends, nodes, state, tol=1e-4, max_nodes=20_000)
        state = solution.sol(nodes)
    assert solution.success
    return solution.sol(x)


@pytest.mark.parametrize("clamp", [0.002, 0.01, 0.025, 0.06])
@pytest.mark.parametrize(
    ("length", "stiffness", "limit"), [(1, 1200, np.inf), (3, 1200, np.inf), (1, 1800, 130), (2, 8e5, np.inf)]
)
def test_against_a_boundary_value_solution(clamp, length, stiffness, limit):
    x = length * np.array([0, 0.1, 0.5, 0.9])
    slip, load = boundary_value_solution(clamp, length, stiffness, limit, x)
    law = {"stiffness": stiffness} | ({"limiting_load": limit} if np.isfinite(limit) else {})
    sheet = Anchorage(**GRID | law, length=length, normal_stress=30, free_length=0.15, clamp_displacement=clamp, x=x)
    assert sheet.force_per_width == pytest.approx(load, abs=0.005 * load[0])
    assert sheet.displacement == pytest.approx(slip, abs=0.005 * slip[0])


def test_draws_broadcast_against_rows_that_share_an_anchorage():
    stiffness, stress, clamp = np.array([[800], [2000]]), np.array([15, 15, 60, 15]), np.array([0.002, 0.02, 0.02, 0])

    def load(J, sigma, u):
        return Anchorage(**GRID | {"stiffness": J}, length=1, normal_stress=sigma, clamp_displacement=u).force_per_width

    alone = [[load(J, sigma, u) for sigma, u in zip(stress, clamp, strict=True)] for J in stiffness[:, 0]]
    assert load(stiffness, stress, clamp) == pytest.approx(np.array(alone))


def test_results_are_finite_over_a_wide_range():
    rng = np.random.default_rng(0)
    ranges = {"stiffness": (20, 1e6), "limiting_load": (10, 1e4), "length": (0.1, 30), "normal_stress": (1, 500)}
    ranges |= {"peak_slip": (1e-5, 0.1), "softening_slip": (1e-3, 0.5), "residual_ratio": (0.05, 1), "delta": (5, 60)}
    cases = {name: np.exp(rng.uniform(*np.log(ends), (500, 1))) for name, ends in ranges.items()}
    cases |= {"clamp_displacement": np.array([0, 1e-4, 0.01, 0.3]), "x": np.asarray(0.05)}
    outcome = Anchorage.attempt(["force_per_width", "displacement", "peak_force_per_width"], cases)
    load, displacement, peak = (np.where(outcome.impossible, 0, each) for each in outcome.values.values())
    assert {limit.code for limit in outcome.refused} == {"near_limiting_load"} and outcome.impossible.mean() < 0.2
    assert (load <= 1.02 * peak).all() and (displacement <= 1.001 * cases["clamp_displacement"]).all()


def test_a_nail_is_held_on_its_perimeter():
    nail = Anchorage(
        E_f=2e8, diameter=0.025, delta=30, adhesion=10, length=4, normal_stress=50, clamp_displacement=1e-4
    )
    grip = np.pi * 0.025 * (10 + 50 * np.tan(np.radians(30)))
    assert nail.peak_force == pytest.approx(4 * grip)
    assert nail.force == pytest.approx(np.sqrt(2 * grip * 2e8 * np.pi * 0.025**2 / 4 * 1e-4))


def printed_sides(inputs, output):
    """The right side of each printed equation, by its left."""
    case = Used(Anchorage, inputs, outputs=frozenset([output]), read=Anchorage.attempt([output], inputs).used)
    return dict(line.split(" = ", 1) for each in Anchorage.equations(case) for line in each.lines)


def test_a_nails_printed_equations_have_its_section_and_its_perimeter():
    nail = {"E_f": 2e8, "diameter": 0.025, "delta": 45, "length": 4, "normal_stress": 50}
    symbols = {"π": np.pi, "E_f": 2e8, "d": 0.025, "τ_p": 50, "L": 4}
    solid = printed_sides(nail | {"clamp_displacement": np.asarray(1e-4)}, "force")
    assert value_of(solid["J_t"], symbols) * value_of(solid["b"], symbols) == pytest.approx(2e8 * np.pi * 0.025**2 / 4)

    with_width = nail | {"width": 0.05}
    peak = value_of(printed_sides(with_width, "peak_force_per_width")["T_peak"], symbols | {"b": 0.05})
    assert peak == pytest.approx(np.pi * 0.025 * 4 * 50 / 0.05)
    assert Anchorage(**with_width).peak_force_per_width == pytest.approx(peak)


def test_a_pull_above_the_strength_is_flagged():
    flags = Anchorage.flags(GRID | {"length": np.array([1, 3]), "normal_stress": 30, "strength": 50})
    assert [where.tolist() for limit, where in flags.items() if limit.code == "above_strength"] == [[False, True]]


@pytest.mark.parametrize("length", [0.3, 1, 8])
@pytest.mark.parametrize("limiting_load", [{}, {"limiting_load": 400}])
def test_a_state_does_not_depend_on_the_other_displacements_that_are_asked_for(length, limiting_load):
    case = GRID | limiting_load | {"length": length, "normal_stress": 30, "free_length": 0.15, "x": 0.1}
    clamps = np.geomspace(1e-7, 1, 40)
    together = Anchorage(**case, clamp_displacement=clamps)
    alone = [Anchorage(**case, clamp_displacement=each) for each in clamps]
    assert [each.force_per_width for each in alone] == pytest.approx(together.force_per_width, rel=1e-12)
    assert [each.displacement for each in alone] == pytest.approx(together.displacement, rel=1e-12)


def test_the_strain_after_some_work_inverts_the_closed_form():
    sheet = LoadStrain(np.asarray(1200.0), np.asarray(150.0))
    loads = 150 * np.geomspace(1e-4, 0.99, 500)
    work = 150**2 / 1200 * (-loads / 150 - np.log1p(-loads / 150))
    assert sheet.strain_after(work) == pytest.approx(loads / (1200 * (1 - loads / 150)), rel=1e-6)
