"""Mistakes in a study file are refused, before any sampling, with their place and cause."""

import shutil

import pytest

import calibrate
from calibrate import InputError
from support import FIXTURES, REFERENCE, codes

TEXT = REFERENCE.read_text()


@pytest.fixture
def edited(tmp_path):
    shutil.copy(FIXTURES / "steel_pullout.csv", tmp_path)

    def write(*changes, encoding="utf-8"):
        text = TEXT
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "s.toml").write_text(text, encoding=encoding, newline="")
        return tmp_path / "s.toml"

    return write


MISTAKES = [
    ("soil_height =", "soil_hieght =", r"tests.onset: soil_hieght: unknown key.*did you mean 'soil_height'"),
    ("nu_m =", "nu_n =", r"soils.dense.nu_n: .*did you mean 'nu_m'"),
    ("[predictions.", "[prediction.", "did you mean 'predictions'"),
    ("{ cov = 0.15 }", "{ cv = 0.15 }", r"tests.sand.noise.modulus: .*did you mean 'cov'"),
    ('model = "tension"', 'modle = "tension"', "tests.steel_tension.model: this key is required; is 'modle'"),
    ('"pullout"', '"pulout"', "did you mean 'pullout'"),
    ('soil = "dense"', 'soil = "dens"', "tests.sand: unknown soil 'dens'"),
    ("observed.modulus", "observed.modulos", "did you mean 'modulus'"),
    ("interfaces.dense.nylon", "interfaces.dense.nilon", "unknown reinforcement 'nilon'"),
    ('"0.254 mm"', "0.254", "reinforcements.steel.thickness: 0.254 has no unit"),
    ('"0.254 mm"', '"0.254 kPa"', "reinforcements.steel.thickness: the unit 'kPa' is of the wrong kind"),
    ('"0.254 mm"', "0.254 mm", "not valid TOML.*line 13"),
    ('"0.254 mm"', '"-1 mm"', "thickness: must be finite and above 0 m"),
    ("nu_f = 0.2", "nu_f = 0.7", "nu_f: must be at least 0 and at most 0.5"),
    ("low = 0.1, high = 0.49", "low = 0.6, high = 0.9", "wholly outside"),
    ("low = 0.1, high = 0.49", "low = 0.4, high = 0.1", "must be below high"),
    ("gsd = 2.5", "gsd = 0.5", "gsd must be above 1"),
    ("gsd = 2.5", "sd = 0.5", "takes median and gsd"),
    ('width = "133 mm"\n', "", "tests.steel_pullout: peak_force needs width; give it in the reinforcement"),
    ('half_length = "36 cm"', 'half_length = "36 cm"\nlength = "1 m"', "give only one"),
    ('"steel_pullout.csv"', '"absent.csv"', "tests.steel_pullout: absent.csv: no such file"),
    ('data = "steel', 'sigma_1 = "5 kPa"\ndata = "steel', "sigma_1 is both a key here and a column"),
    ("low = -0.729, high = -0.486", "low = -0.4, high = -0.7", "has low above high"),
    ('"1.37 kN"', '"1370 kN"', "tests.nylon_pullout: .*no values that the priors allow can produce peak_force"),
    ('"1.37 kN"', '"1.37 N"', "tests.nylon_pullout: .*no values that the priors allow can produce peak_force"),
    ('"209 GPa"', '"209 MPa"', "tests.steel_tension: .*no values that the priors allow"),
    ("low = -0.729, high = -0.486", "low = 0.486, high = 0.729", "no values that the priors allow"),
    ('length = "0.42 m"', 'length = "0.42 m"\nE_f = "5 MPa"\nG_m = "5 MPa"', "tests.nylon_pullout: .*locked_interface"),
    ('length = "6 m"', 'length = "6 m"\nx = "7 m"', "predictions.long_sheet: x is greater than the length"),
    ("{ cov = 0.15 }", "{ cov = 0 }", "the noise of modulus is zero"),
    ("{ cov = 0.15 }", '{ correlation = 0.2, correlated_share = "none" }', 'set correlation = "none"'),
    ("format = 1", "format = 2", "format 2 is from a newer"),
    ("format = 1", "format =\u00a01", "has a no-break space"),
    ("format = 1", "", "starts with format = 1"),
    ("format = 1", 'format = "1"', "write format = 1, with no quotes or decimal point, not '1'"),
    ('length = "6 m"', f"length = {['6 m'] * 40}\nx = {['1 m'] * 40}", "too many combinations"),
]


@pytest.mark.parametrize(("old", "new", "message"), MISTAKES, ids=[each[1][:30] for each in MISTAKES])
def test_mistake(edited, old, new, message):
    with pytest.raises(InputError, match=rf"s\.toml: .*{message}") as refusal:
        calibrate.check(edited((old, new)))
    assert len(refusal.value.problems) <= 2


def test_the_command_lists_every_error_at_once_and_writes_nothing(edited, command, tmp_path):
    study = edited(MISTAKES[0][:2], MISTAKES[9][:2], MISTAKES[20][:2])
    for flags in ([], ["--check"]):
        status, _, errors = command("run", study, *flags)
        assert status == 2
        assert [line[:7] for line in errors.splitlines()] == ["error: "] * 3
    assert not (tmp_path / "reports").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_study_file_in_other_encodings(edited, encoding):
    study = calibrate.load_study(edited(('"10 deg"', '"12°"'), ("\n", "\r\n"), ("\n\n", "\r\r"), encoding=encoding))
    assert study.parameters[4].prior.low == 12
    assert codes(study) == ({"study_encoding"} if encoding == "cp1252" else set())


@pytest.mark.parametrize(("old", "new"), [('"0.254 mm"', '"0.254 m"'), ('"200 GPa"', '"207 kPa"')])
def test_a_value_that_suits_another_unit_draws_a_warning(edited, old, new):
    assert codes(calibrate.load_study(edited((old, new)))) == {"implausible_value"}


def test_a_test_with_no_stated_noise_gets_every_cautious_default(edited):
    study = calibrate.load_study(edited(("noise.peak_force = { cov = 0.04 }", ""), ('model_error = "none"', "")))
    assumed = [each.name for each in study.parameters if each.assumed]
    assert sorted(assumed) == ["model_error.cov", "steel_pullout.peak_force.cov", "steel_pullout.scatter"]
    assert study.predictions[0].model_error.cov.name == "model_error.compression_cov"


def test_the_stored_inputs_work_from_one_folder(edited, tmp_path):
    study = calibrate.load_study(edited(('"steel_pullout.csv"', f"'../{tmp_path.name}/steel_pullout.csv'")))
    (copy := tmp_path / "elsewhere" / "deeper").mkdir(parents=True)
    for name, content in study.files.items():
        (copy / name).write_bytes(content)
    assert calibrate.load_study(copy).sha256 == study.sha256
