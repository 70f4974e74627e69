"""What the models' typical tests share: the kinds of reinforcement, and the words of laboratories' headers."""

from dataclasses import replace

from ..core.fields import Quantity
from ..core.typical import Header, Kind, LoadingCurve, Per, Sum, Window, Words

# From a light nonwoven to a high-strength woven. Given a stiffness, the thickness is only nominal.
GEOSYNTHETIC = Kind(
    "geosynthetic",
    "geo(grid|textile|synthetic|strap|strip|membrane|composite)|woven|polymer|polyester|hdpe|nylon",
    {"stiffness": (10, 2e4), "E_f": (2e4, 3e7), "nu_f": 0.3, "thickness": 0.002, "width": 0.2},
)
STEEL = Kind(
    "steel",
    "steel|galvani[sz]ed|ribbed|rebar",
    {"E_f": (1.8e8, 2.2e8), "nu_f": 0.3, "thickness": 0.004, "width": 0.05},
)
REINFORCEMENTS = (GEOSYNTHETIC, STEEL)

PEAK = "peak|max|maximum|ultimate|ult|failure"
FORCE = "load|force|load cell|loadcell|kraft|carga|fuerza"
MOVEMENT = "displacement|displ?|deformation|movement|travel|weg|deplacement|desplazamiento"
STRAIN = "strain|eps|dehnung"
_STRESS = "stress|pressure|press"
_SHEET = "geogrid|geotextile|geosynthetic|grid|strip|sheet|reinforcement|initial|nominal"

# The reinforcement
PER_WIDTH = "per (unit )?(width|m|metre|meter)|unit"
TENSILE_FORCE = Words(f"{FORCE}|tension|f|t|p", rf"tensile|axial|standard|{PER_WIDTH}|{_SHEET}|\d+")
TENSILE_STRAIN = Words(
    f"{STRAIN}|elongation|extension|sg",
    rf"tensile|axial|longitudinal|engineering|eng|extensometer|video|gauge|gage|{_SHEET}|\d+",
)
GAUGE_LENGTH = Per("gauge length", "m", "100 mm", Words("(gauge|gage) length|grip separation|l 0", "initial|nominal"))
SHEET_SIZES = (
    Header("width", Words("width|wide|breite", _SHEET)),
    Header("thickness", Words("thickness|thick|dicke", _SHEET)),
)

# A pullout test
_PULLING = f"{FORCE}|pull|pullout|pull out"
_OF_PULL = f"{_PULLING}|resistance|tensile|horizontal|clamp|front|{PER_WIDTH}"
PULL = Words(_PULLING, _OF_PULL)
PEAK_PULL = Words(f"{PEAK}|capacity|[pf] ?(max|ult)", f"{_OF_PULL}|at")
STRAIN_GAUGES = Header("strain", Words("strain|sg", r"gauge|gage|at|x|[cm]?m|\d+"), each_at="x")
EMBEDDED_LENGTH = Header("length", Words("length|long|embedded|embedment", f"anchorage|anchored|{_SHEET}"))

# The interface
NORMAL_STRESS = Words(
    "normal|vertical|overburden|surcharge|(sigma|sig) ?[nv]|sn|ns|shbt normal|normalspannung", f"{_STRESS}|eff|sigma|n"
)
NORMAL_LOAD = Words("(normal|vertical) (load|force)|normalkraft", "cell|n")
SHEARED_AREA = Per("sheared area", "m^2", "3600 mm^2", Words("area", "box|shear|contact|initial"))

_OF_SHEAR = f"shear|stress|strength|resistance|interface|at|f|p|{PEAK}"
_SHEAR_LOAD = Words("(shear|horizontal) (load|force)|scherkraft", f"cell|at|{PEAK}")
SLIP = Words(f"{MOVEMENT}|slip|strain|scherweg", "shear|horizontal|h|relative|lateral")
BOX_AXES = (
    Header("normal_stress", NORMAL_STRESS),
    Header("shear_stress", Words("shear|tau|horizontal stress|(scher|schub)spannung", _OF_SHEAR)),
)
BOX_COLUMNS = (
    BOX_AXES[0],
    Header("normal_stress", NORMAL_LOAD, "normal load", per=SHEARED_AREA),
    Header("normal_stress", NORMAL_LOAD),
    Header("normal_stress", Words("sigma", "eff")),
    Header("shear_stress", Words(f"({PEAK}) (shear|stress|tau)|shbt peak", _OF_SHEAR)),
    BOX_AXES[1],
    Header("shear_stress", _SHEAR_LOAD, "shear load", per=SHEARED_AREA),
    Header("shear_stress", Words("stress"), doubt="the header does not say that this is the shear stress"),
)

# The soil in a cell. Effective stresses come first, since a file that has both kinds has a pore pressure.
_MINOR = "cell|confining|confinement|radial|lateral|horizontal|minor|(sigma|sig|s) ?3|sigma [crh]|zelldruck"
_MAJOR = "(axial|vertical|major|normal)( principal)? (stress|pressure)|(sigma|sig|s) ?1|sigma [av]"
_OF_STRESS = f"{_STRESS}|principal"
_AREA = Per("specimen's area", "m^2", "7854 mm^2", Words("area", "initial|cross|section|sectional"))
_HEIGHT = Per("specimen's height", "m", "200 mm", Words("height|h 0", "initial"))
_DEVIATOR = Words("deviator|deviatoric|dev|q|sigma d|sigma 1 sigma 3|deviatorspannung", "stress|eff|cambridge")
_MEAN = Words("p|mean", "stress|eff|cambridge")

DEVIATOR_STRESS = Header("sigma_1", _DEVIATOR, "deviator stress", offset="sigma_3")
CELL_STRESSES = (
    Header("sigma_3", Words(f"eff ({_MINOR})", f"{_OF_STRESS}|{_MINOR}")),
    Header("sigma_3", Words(_MINOR, f"{_OF_STRESS}|total")),
    Header("sigma_1", Words(f"eff ({_MAJOR})", f"{_OF_STRESS}|{_MAJOR}")),
    DEVIATOR_STRESS,
    Header("sigma_1", Words(_MAJOR, f"{_OF_STRESS}|total")),
    # q / p and tau / sigma are called stress ratios too, but they start from zero.
    Header("stress_ratio", Words("stress ratio|sr|r|sigma 1 per sigma 3", "eff|principal"), least=0.7),
)
AXIAL_LOAD = Header(
    "sigma_1", Words(FORCE, "axial|vertical|ram|deviator"), "load on the ram", per=_AREA, offset="sigma_3"
)
CELL_PRESSURE = Sum("sigma_3", "p - q/3", {_MEAN: 1, _DEVIATOR: -1 / 3})
AXIAL_STRAIN = Header(
    "axial_strain",
    Words("(axial|vertical|major) (strain|eps)|strain axial|(eps|e) ?(1|a|axial|z)|axialdehnung", "strain|axial|local"),
)
AXIAL_STRAINS = (
    AXIAL_STRAIN,
    replace(AXIAL_STRAIN, words=Words("strain|dehnung")),
    Header("axial_strain", Words(f"(axial|vertical) ({MOVEMENT})|shortening|delta h"), "shortening", per=_HEIGHT),
)
STAGE = Window(Words("stage|phase", "number|no"), "keep only the shearing stage", keep=(1, 1), only_if_held=False)
PORE_PRESSURE = {
    r"\b(pore|pwp|back pressure)\b|^u$": "the file has a pore pressure, and the model takes effective stresses in a "
    "drained test; use an offset to subtract it from any total stress"
}

# A cylinder in a triaxial cell, as its logger records it
_VOLUME = Per("specimen's volume", "m^3", "1571 cm^3", Words("volume", "initial"))
_TRAVEL = Words(f"{MOVEMENT}|stroke|shortening|compression|lvdt|(delta|d) [hl]", "axial|vertical|ram|piston|external")
RAM_LOAD = replace(AXIAL_LOAD, offset="", channel="axial_load")
RAM_TRAVEL = Header("axial_strain", _TRAVEL, "shortening", per=_HEIGHT, channel="axial_displacement")
VOLUME_CHANGE = Header(
    "volumetric_strain",
    Words("(volume|vol) change|change (in )?volume|(delta|d) v|back volume|volume|burette", "water|pore"),
    "volume change",
    per=_VOLUME,
    sign=0,
    channel="volume_change",
)
MEAN_STRESS = Header("sigma_3", _MEAN, "mean stress, p", channel="mean_stress")
PORE_PRESSURES = (
    Header("pore_pressure", Words("pore|pwp|u|porewater|porenwasserdruck", f"{_STRESS}|water|base"), sign=0),
    Header("pore_pressure", Words("back (pressure|press)|backpressure|bp|u b"), "back pressure", sign=0),
)
CONFINING_STRESSES = tuple(each for each in CELL_STRESSES if each.name == "sigma_3")
FAILURE_DEVIATOR = Header(
    "peak_deviator_stress",
    Words(
        f"tret devf|q ?(f|max|peak)|({PEAK}) ({_DEVIATOR.says})|({_DEVIATOR.says})( stress)?( at)? ({PEAK})", "stress"
    ),
)
CELL_CURVE = LoadingCurve(
    movements=("axial_strain",),
    loads=("deviator_stress", "stress_ratio"),
    confinement="sigma_3",
    ratio="stress_ratio",
    volume="volumetric_strain",
    channels={
        "axial_load": Quantity("kN", "deviator load on the ram", by_header=False),
        "axial_displacement": Quantity("m", "shortening of the specimen", by_header=False),
        "volume_change": Quantity("m^3", "decrease of the specimen's volume", by_header=False),
        "cell_pressure": Quantity("kPa", "total cell pressure", by_header=False),
        "pore_pressure": Quantity("kPa", "pore pressure, with any back pressure", by_header=False),
        "mean_stress": Quantity("kPa", "mean stress", by_header=False),
        "diameter": Quantity("m", "specimen's diameter", usual=(0.02, 1.5), by_header=False),
        "height": Quantity("m", "specimen's height", usual=(0.02, 3), by_header=False),
    },
    area_advice='Name the load as columns.axial_load, with no per, and add dimensions = { diameter = "50 mm", '
    'height = "100 mm" } with your own sizes. The area is then corrected.',
)
