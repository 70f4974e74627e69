"""The samples of an AGS4 file: a list of them, and the lines of the draft that choose among them."""

from collections import Counter
from collections.abc import Sequence

from ..common.errors import InputError
from ..tables.ags import AgsTable
from ..tables.ags_samples import SAMPLE, Sample
from .answers import Answers
from .curves import Curve
from .toml import quoted


def choose_samples(curves: list[Curve], answers: Answers) -> tuple[list[str], list[str]]:
    """Return the draft's lines that select samples, and notes that list them. Other files have neither."""
    tables = [each.table for each in curves if isinstance(each.table, AgsTable) and each.table.samples]
    if not tables:
        if answers.samples:
            raise InputError("--sample: only the shear-box and triaxial groups of an AGS4 file have samples")
        return [], []
    samples = list({label: each for table in tables for label, each in table.samples.items()}.values())
    counts = Counter(label for table in tables for label in table.labels(table.column(SAMPLE)))
    about = {each.label: _about(each, counts[each.label]) for each in samples}
    listing = [f"  {number}: {label}: {text}" for number, (label, text) in enumerate(about.items(), start=1)]
    listing.insert(
        0, f"The file has {len(samples)} sample{'s' * (len(samples) > 1)}, by location, depth, reference and type:"
    )
    asked = list(answers.samples)
    if not asked and len(samples) > 1 and answers.ask:
        question = "Which samples are of the soil that you want? Give their numbers, separated by commas (--sample ...)"
        reply = answers.reply("\n".join([*listing, question]), lambda written: _chosen(samples, [written]))
        asked, listing = [reply] if reply else [], []
    if not asked and len(samples) == 1:
        return [], listing
    labels = _chosen(samples, asked) if asked else list(about)
    rule = [f"rows.where.{SAMPLE} = [", *(f"  {quoted(each)},  # {about[each]}" for each in labels), "]"]
    if asked:
        return rule, [*listing, f"Chose {', '.join(map(quoted, labels))}."]
    advice = "All the samples are drafted as one soil. Choose those of one soil"
    lines = [f"# CHANGE: {advice} from this list, and uncomment it.", *(f"# {line}" for line in rule)]
    return lines, [*listing, f"{advice} in the draft, or with --sample."]


def _about(sample: Sample, count: int) -> str:
    description = "".join(letter if letter.isprintable() else " " for letter in sample.description)
    angles = [f"the laboratory's angle is {angle:g} deg" for _, angle in sample.strengths if angle is not None]
    return "; ".join([description or "no description", f"{count} result{'s' * (count > 1)}", *angles])


def _chosen(samples: list[Sample], asked: Sequence[str]) -> list[str]:
    """Return the labels of the samples named: by label, by number in the list, or by LOCA_ID or SAMP_ID."""
    labels, found = [each.label for each in samples], []
    for name in (part.strip() for each in asked for part in ([each] if each in labels else each.split(","))):
        if name.isdecimal() and 1 <= int(name) <= len(samples):
            named = [labels[int(name) - 1]]
        else:
            named = [each.label for each in samples if name and name in (each.label, each.keys[0], each.keys[-1])]
        if not named:
            raise InputError(
                f"--sample: there is no sample {name!r}; give a number from 1 to {len(samples)}, a LOCA_ID, a SAMP_ID, "
                f"or a label such as {quoted(labels[0])}"
            )
        found += named
    return list(dict.fromkeys(found))
