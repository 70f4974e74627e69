"""The order of the models, and whose name is whose."""

import pytest

import reinforced_soil as rs
from reinforced_soil.core.checks import declaration_faults
from reinforced_soil.core.registry import built_in_models


def test_the_built_in_models_come_first_and_in_order():
    assert list(rs.models())[:15] == [
        "plane_strain", "tension", "interface_shear", "compression", "pullout", "inclined", "unit_cell", "shear_box",
        "wall", "triaxial", "buckling", "foundation", "drained_triaxial", "drained_plane_strain", "anchorage",
    ]  # fmt: skip


@pytest.mark.parametrize("base", [rs.Model, rs.Wall], ids=["no name", "a built-in name"])
def test_a_model_needs_a_name_of_its_own(base):
    class Mine(base):
        pass

    with pytest.raises(ValueError, match="Mine needs a `name` of its own"):
        rs.register(Mine)
    assert rs.get_model("wall") is rs.Wall


def test_a_built_in_model_may_be_registered_again():
    before = list(rs.models().items())
    assert rs.register(rs.Wall) is rs.Wall
    assert list(rs.models().items()) == before


def model_with(**keywords):
    class Sized(rs.Model):
        name = "sized"
        size = rs.Input("m", "a size")

        @rs.output("m", "the same size", **keywords)
        def y(self):
            return self.size

    return Sized


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"errs_along": ("sise",)}, "Sized: y: error.along: unknown coordinate 'sise'"),
        ({"errs_along": "size"}, "should be a tuple of names"),
        ({"exact_at_end_of": "sise"}, "error.zero_at_end_of: unknown coordinate"),
        ({"multiple_of": "z"}, "multiple_of: unknown output 'z'"),
        ({"beside": ("z",)}, "beside: unknown output"),
        ({"errs_as": (rs.Anchorage, "peak")}, "error.shared_with: unknown output 'peak'"),
        ({"error": rs.OutputError(defines=("delta",))}, "error.defines: unknown input 'delta'"),
    ],
)
def test_a_declaration_that_names_nothing_is_refused(keywords, message):
    with pytest.raises(ValueError, match=message):
        rs.register(model_with(**keywords))
    assert "sized" not in rs.models()


def test_an_unknown_keyword_of_an_output_is_refused_with_the_nearest():
    with pytest.raises(TypeError, match=r"unknown keyword 'multiple_off'.*multiple_of"):
        model_with(multiple_off="y")


def test_the_older_keywords_describe_the_same_error():
    older = model_with(errs_along=("size",), own_error=0.3, rough=True, either_sign=True, exact_at_end_of="size")
    assert older.outputs["y"].error == rs.OutputError(
        along=("size",), structural_size=0.3, separate_size=True, crosses_zero=True, zero_at_end_of="size"
    )


@pytest.mark.parametrize("model", built_in_models().values(), ids=lambda model: model.name)
def test_the_built_in_models_pass_the_same_check(model):
    assert declaration_faults(model) == []
